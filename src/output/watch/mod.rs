//! `watch`'s lines, and its file for Prometheus.

pub(crate) mod lines;
pub(crate) mod prometheus;
