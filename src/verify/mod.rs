//! Circuit files, read back and compared with their reports.
