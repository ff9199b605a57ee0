//! Finds the smallest cut that audits as its capture does, and writes it with comments.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::ops::ControlFlow;

use foldhash::HashSet;

use super::circuits::Frames;
use super::comparison::{Differences, Identity};
use super::copy::{Copy, Emptied, LossWriter, OtherX25};
use super::messages::{Messages, Scope};
use super::original::{Error, Request, each_frame, from_start};
use super::scrubber::Overwritten;
use super::survey::{Survey, audit};
use crate::audit::{Audit, Finding, Policy};
use crate::capture::{FileFormat, Source};
use crate::replay::{Outcome, Settings};
use crate::session::SessionId;
use crate::wire::Keyring;

/// How many frames of each kind a cut has.
#[derive(Clone, Copy)]
pub(crate) struct FrameCounts {
    pub of_messages: u64,
    pub of_circuits: u64,
    pub emptied: u64,
    /// Those in which X.25 had other traffic too, which is overwritten.
    pub shared: u64,
}

pub(crate) struct Cut {
    copy: Copy,
    /// An audit of the cut itself.
    pub audit: Audit,
    pub differences: Differences,
    /// The capture's findings for what was chosen that needed a key.
    pub by_key: Vec<Finding>,
    pub scope: Scope,
    pub frames: FrameCounts,
    pub messages: u64,
    /// The messages that were chosen. The others are needed to judge them.
    pub chosen_messages: u64,
    /// The sessions that were not chosen and are needed, as the capture numbers them.
    pub other_sessions: BTreeSet<SessionId>,
}

/// Gives the replay of the whole capture, and the cut unless nothing was chosen.
pub(crate) fn cut(request: &Request<'_>) -> Result<(Outcome, Option<Cut>), Error> {
    // No key fits a cut, so it is compared with what the capture shows without one.
    let settings = Settings {
        keys: Keyring::default(),
        ..request.settings.clone()
    };
    let mut survey = Survey::of(request, &settings)?;
    let mut cut = smallest(request, &mut survey, &settings)?;
    if let Some(cut) = cut.as_mut().filter(|_| !request.settings.keys.0.is_empty()) {
        let (with_keys, outcome) =
            audit(&mut request.open()?, request.settings, request.policy, ());
        let known: HashSet<_> = survey.audit.findings.iter().map(Identity::of).collect();
        let new = with_keys
            .listed()
            .filter(|it| !known.contains(&Identity::of(it)));
        cut.by_key = new.cloned().collect();
        survey.outcome = outcome;
    }
    Ok((survey.outcome, cut))
}

/// If no cut audits the same, gives the smallest of those that come nearest.
fn smallest(
    request: &Request<'_>,
    survey: &mut Survey,
    settings: &Settings,
) -> Result<Option<Cut>, Error> {
    let mut best: Option<Cut> = None;
    let mut tried = None;
    for scope in Scope::ALL {
        let messages = Messages::choose(survey, request.policy, scope)?;
        let has_findings = survey.audit.listed().any(|it| it.session.is_some());
        if messages.chosen == 0 && !has_findings {
            return Ok(None);
        }
        let frames = Frames::choose(&messages, survey, request, scope)?;
        if tried.as_ref() == Some(&frames) {
            continue;
        }
        let mut other_x25 = OtherX25::LeftOut;
        for emptied in Emptied::ALL {
            let try_with = |other_x25| {
                let copy = Copy::of(&frames, emptied, other_x25, survey, request)?;
                Cut::judge(copy, &messages, scope, survey, settings)
            };
            let mut cut = try_with(other_x25)?;
            if cut.differences.unread_messages > 0
                && other_x25 == OtherX25::LeftOut
                && !frames.x25.is_empty()
            {
                other_x25 = OtherX25::Zeroed;
                cut = try_with(other_x25)?;
            }
            let count = cut.differences.count();
            if count == 0 {
                return Ok(Some(cut));
            }
            best = best
                .filter(|best| best.differences.count() <= count)
                .or(Some(cut));
        }
        tried = Some(frames);
    }
    Ok(best)
}

impl Cut {
    /// Audits a copy as its receiver would.
    fn judge(
        copy: Copy,
        messages: &Messages,
        scope: Scope,
        survey: &Survey,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let (audit, outcome) = audit(
            &mut from_start(&copy.file)?,
            settings,
            &Policy::default(),
            (),
        );
        let unread_messages = messages.count.saturating_sub(outcome.messages);
        let of_messages = messages.frames.len();
        Ok(Self {
            differences: Differences::between(survey, &audit, &copy, unread_messages),
            frames: FrameCounts {
                of_messages,
                of_circuits: copy
                    .frames
                    .len()
                    .saturating_sub(of_messages + copy.emptied_frames),
                emptied: copy.emptied_frames,
                shared: copy.shared_frames,
            },
            copy,
            audit,
            by_key: Vec::new(),
            scope,
            messages: messages.count,
            chosen_messages: messages.chosen,
            other_sessions: messages.other_sessions.clone(),
        })
    }

    pub(crate) fn overwritten(&self) -> Overwritten {
        self.copy.overwritten
    }

    /// The cut's number for a frame of the capture, or for the last one before it that the cut has.
    pub(crate) fn number_of(&self, frame: u64) -> u64 {
        self.copy.frames.rank(frame).max(1)
    }

    /// `comments` are by the cut's own frame numbers.
    pub(crate) fn write<W: Write>(
        &self,
        out: W,
        format: FileFormat,
        comments: &BTreeMap<u64, Vec<String>>,
    ) -> Result<W, Error> {
        let mut reader = from_start(&self.copy.file)?;
        reader.read_all(|_| ControlFlow::Continue(()))?;
        let mut drops = reader.take_drops().reports().to_vec();
        drops.sort_by_key(|report| report.before);
        let mut writer = LossWriter::new(out, format, &drops)?;
        each_frame(&mut from_start(&self.copy.file)?, u64::MAX, |frame| {
            let comments = comments.get(&frame.number.0);
            Ok(writer.write(frame, comments.map_or(&[], Vec::as_slice))?)
        })?;
        Ok(writer.finish()?)
    }
}
