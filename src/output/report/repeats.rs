//! The findings as a person reads them: the worst first, and a session's repeats of one rule as one.

use std::cmp::Reverse;

use foldhash::HashMap;

use super::diagnoses;
use super::diagnoses::Diagnosed;
use super::results::FileReport;
use crate::audit::Finding;
use crate::words::{counted, first_few};

/// A finding, and the later ones that it stands for.
pub(crate) struct Item<'a> {
    pub file: &'a FileReport,
    pub finding: &'a Finding,
    pub diagnosed: Diagnosed,
    pub repeats: Vec<&'a Finding>,
}

/// Folds and orders the findings. Each inner list is one diagnosis. What is accepted comes last.
pub(crate) fn of(files: &[FileReport]) -> Vec<Vec<Item<'_>>> {
    let mut groups: Vec<_> = files
        .iter()
        .flat_map(|file| {
            [
                of_file(file, file.audit.listed()),
                of_file(file, file.audit.accepted()),
            ]
        })
        .flatten()
        .collect();
    groups.sort_by_key(|group| Reverse(group.iter().map(|item| item.finding.concern()).max()));
    groups
}

fn of_file<'a>(
    file: &'a FileReport,
    findings: impl Iterator<Item = &'a Finding>,
) -> Vec<Vec<Item<'a>>> {
    // The cause is part of the key, so that findings with different causes are not folded together.
    let key = |finding: &Finding| {
        let diagnosis = finding
            .diagnosis
            .as_ref()
            .map(|diagnosis| (diagnosis.cause.code, diagnosis.about));
        let acceptance = finding.acceptance.as_ref();
        Some((
            // Each expectation that fails is listed by itself.
            finding.session.filter(|_| finding.setting.is_none())?,
            acceptance.map(|acceptance| acceptance.line.number),
            finding.rule.name,
            finding.severity,
            diagnosis,
        ))
    };
    let mut repeats: HashMap<_, Vec<_>> = HashMap::default();
    let mut firsts = Vec::new();
    for finding in findings {
        match key(finding).map(|key| repeats.entry(key)) {
            Some(std::collections::hash_map::Entry::Occupied(known)) => {
                known.into_mut().push(finding)
            }
            Some(new) => {
                new.or_default();
                firsts.push(finding);
            }
            None => firsts.push(finding),
        }
    }
    let mut item = |(finding, diagnosed)| Item {
        file,
        finding,
        diagnosed,
        repeats: key(finding)
            .and_then(|key| repeats.remove(&key))
            .unwrap_or_default(),
    };
    diagnoses::grouped(firsts)
        .into_iter()
        .map(|group| group.into_iter().map(&mut item).collect())
        .collect()
}

impl Item<'_> {
    /// Sums up the repeats, as in "7 such findings in this session: also frames 26, 34, 46 and 3
    /// more".
    pub(crate) fn repetition(&self) -> Option<String> {
        let count = self.repeats.len();
        let frames = self
            .repeats
            .iter()
            .filter_map(|repeat| repeat.frame)
            .map(|frame| frame.to_string());
        let is_mutual = self
            .repeats
            .iter()
            .any(|repeat| repeat.src() != self.finding.src());
        let directions = if is_mutual {
            ", in both directions"
        } else {
            ""
        };
        let noun = if count == 1 { "frame" } else { "frames" };
        (count > 0).then(|| {
            format!(
                "{} such findings in this session{directions}: also {noun} {}{}",
                count + 1,
                first_few(frames, count),
                self.resend_rate()
            )
        })
    }

    fn resend_rate(&self) -> String {
        let sessions = &self.file.sessions;
        let index = self.finding.session.and_then(|id| {
            sessions
                .binary_search_by_key(&id, |session| session.id)
                .ok()
        });
        match index
            .map(|index| &sessions[index])
            .filter(|session| self.finding.is_of_resend && session.resends > 0)
        {
            Some(session) => format!(
                "; {} of its {} were resends ({}%)",
                session.resends,
                counted(session.responses, "response"),
                session.resends * 100 / session.responses.max(1)
            ),
            None => String::new(),
        }
    }
}
