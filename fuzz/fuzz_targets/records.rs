//! The files in JSON: reports, counts, devices, jobs and a study's results.

#![no_main]

/// The width of the counts' keys.
const BITS: usize = 4;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    drop(cbqoa::Report::from_json(bytes).map(|report| report.summary()));
    drop(cbqoa::Counts::from_json(bytes, BITS));
    drop(cbqoa::Target::from_json(bytes));
    drop(cbqoa::provider::JobRecord::from_json(bytes));
    drop(cbqoa::study::StudyResults::parse(bytes));
});
