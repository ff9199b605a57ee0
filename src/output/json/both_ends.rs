//! The two captures of `--both-ends`, in the summary of `audit --json`.

use serde::Serialize;

use super::{Text, names};
use crate::capture::End;
use crate::link::Address;
use crate::replay::BothEnds;

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(super) struct EndFile<'a> {
    /// What `details` and `evidence` put before its frame numbers: A or B.
    label: Text<End>,
    file: &'a str,
    /// The routers at this end.
    routers: Vec<Text<Address>>,
    /// What `--name` calls each of `routers`, or else its address. Left out if none has a name.
    #[serde(skip_serializing_if = "Option::is_none")]
    router_names: Option<Vec<String>>,
    /// How far its clock is ahead of the first file's, in seconds. All times are given on that one.
    clock_offset: f64,
    /// What its clock gains on the first file's, in parts per million.
    clock_drift: f64,
}

impl<'a> EndFile<'a> {
    pub(super) fn both(ends: &'a BothEnds) -> [Self; 2] {
        End::BOTH.map(|end| Self {
            label: Text(end),
            file: &ends.files[end].name,
            routers: ends.files[end].routers.iter().copied().map(Text).collect(),
            router_names: names(&ends.files[end].routers),
            clock_offset: [0.0, ends.offset.as_seconds()][end],
            clock_drift: [0.0, ends.drift][end],
        })
    }
}
