//! Circuit files: OpenQASM 3 and 2, and IonQ's JSON.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    drop(cbqoa::CircuitFile::parse(bytes, &cbqoa::Monitor::default()));
});
