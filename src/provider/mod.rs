//! IBM's and IonQ's services.
