#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| trig_rip::fuzz::watch(data));
