//! Groups the findings that have one cause, so that they read as one diagnosis.

use foldhash::HashMap;
use indexmap::IndexMap;

use crate::audit::{Cause, Diagnosis, Finding, Severity, Subject};
use crate::capture::FrameId;

/// Whether a finding's cause has already been given, just above it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Diagnosed {
    NotYet,
    Above,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Group {
    Alone(usize),
    Diagnosis(&'static Cause, Subject),
}

impl Group {
    fn of(diagnosis: &Diagnosis) -> Self {
        Self::Diagnosis(diagnosis.cause, diagnosis.about)
    }
}

/// Groups findings by diagnosis, in the order of each group's first finding. An error that caused
/// the others comes first in its group.
pub(crate) fn grouped<'a>(
    findings: impl IntoIterator<Item = &'a Finding> + Clone,
) -> Vec<Vec<(&'a Finding, Diagnosed)>> {
    let diagnoses = findings
        .clone()
        .into_iter()
        .filter_map(|finding| finding.diagnosis.as_deref());
    let roots: HashMap<FrameId, Group> = diagnoses
        .filter_map(|diagnosis| Some((diagnosis.root?, Group::of(diagnosis))))
        .collect();
    let mut groups: IndexMap<Group, Vec<_>> = IndexMap::new();
    for (index, finding) in findings.into_iter().enumerate() {
        let as_root = finding
            .frame
            .and_then(|frame| roots.get(&frame))
            .filter(|_| finding.severity == Severity::Error);
        match (&finding.diagnosis, as_root) {
            (Some(diagnosis), _) => {
                let group = groups.entry(Group::of(diagnosis)).or_default();
                let is_given = group
                    .iter()
                    .any(|(earlier, _): &(&Finding, _)| earlier.diagnosis.is_some());
                group.push((
                    finding,
                    if is_given {
                        Diagnosed::Above
                    } else {
                        Diagnosed::NotYet
                    },
                ));
            }
            (None, Some(&group)) => groups
                .entry(group)
                .or_default()
                .insert(0, (finding, Diagnosed::NotYet)),
            (None, None) => {
                _ = groups.insert(Group::Alone(index), vec![(finding, Diagnosed::NotYet)])
            }
        }
    }
    groups.into_values().collect()
}

/// A finding's further lines: its details, its cause and what to try, and its reference.
pub(crate) fn notes(finding: &Finding, diagnosed: Diagnosed) -> impl Iterator<Item = String> {
    let cause = finding.diagnosis.iter().flat_map(move |diagnosis| {
        let code = diagnosis.cause.code;
        match diagnosed {
            Diagnosed::NotYet => vec![
                format!("cause ({code}): {}", diagnosis.evidence),
                format!("try: {}", diagnosis.advice),
            ],
            Diagnosed::Above => vec![format!("cause ({code}): as above")],
        }
    });
    let acceptance = finding.acceptance.iter().map(ToString::to_string);
    acceptance
        .chain(finding.details.iter().cloned())
        .chain(cause)
        .chain(finding.reference.map(String::from))
}

/// A finding on one line, as a packet comment has it.
pub(crate) fn comment(finding: &Finding) -> String {
    notes(finding, Diagnosed::NotYet)
        .fold(finding.to_string(), |comment, note| comment + "; " + &note)
}
