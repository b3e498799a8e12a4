//! The arguments that name a problem, shared by the commands that read one.
