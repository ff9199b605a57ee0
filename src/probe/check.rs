//! A check, and its outcome.

use super::conversation::{Conversation, NotJudged};
use crate::capture::FrameNumber;
use crate::wire::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, strum::Display)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "UPPERCASE")]
#[strum(serialize_all = "UPPERCASE")]
pub(crate) enum Level {
    /// The RFC says MUST, or states something without which routes are lost.
    Must,
    /// The RFC says should, or leaves room for another reading.
    Should,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, strum::Display)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Grade {
    Pass,
    Fail,
    Skip,
}

pub(crate) struct Check {
    pub name: &'static str,
    pub level: Level,
    /// What a correct router does.
    pub requirement: &'static str,
    /// The source of the requirement in each dialect, where it applies.
    pub(super) triggered: Option<&'static str>,
    pub(super) demand: Option<&'static str>,
    /// A step that runs before any check does.
    pub(super) prepare: Option<Step<()>>,
    pub(super) run: Step<Judgement>,
}

type Step<T> = fn(&mut Conversation<'_>) -> Result<T, NotJudged>;
pub(super) type Judged = Result<Judgement, NotJudged>;

pub(crate) struct Judgement {
    pub grade: Grade,
    pub message: String,
    /// The evidence, numbered as in the probe's capture.
    pub frames: Vec<FrameNumber>,
}

pub(crate) struct Outcome {
    pub check: &'static Check,
    pub reference: &'static str,
    pub judgement: Judgement,
}

impl Check {
    /// `None` if the check is not for this dialect.
    pub(crate) fn reference(&self, dialect: Dialect) -> Option<&'static str> {
        match dialect {
            Dialect::Triggered => self.triggered,
            Dialect::Demand => self.demand,
            Dialect::Plain => None,
        }
    }
}

impl Judgement {
    pub(super) fn new(
        grade: Grade,
        message: impl Into<String>,
        frames: impl IntoIterator<Item = FrameNumber>,
    ) -> Self {
        let mut frames = Vec::from_iter(frames);
        frames.sort_unstable();
        frames.dedup();
        Self {
            grade,
            message: message.into(),
            frames,
        }
    }
}

pub(super) fn pass(
    message: impl Into<String>,
    frames: impl IntoIterator<Item = FrameNumber>,
) -> Judged {
    Ok(Judgement::new(Grade::Pass, message, frames))
}

pub(super) fn fail(
    message: impl Into<String>,
    frames: impl IntoIterator<Item = FrameNumber>,
) -> Judged {
    Ok(Judgement::new(Grade::Fail, message, frames))
}

impl Outcome {
    /// Whether the check failed, and is at least of this level.
    pub(crate) fn fails(&self, least: Level) -> bool {
        self.judgement.grade == Grade::Fail && [Level::Must, least].contains(&self.check.level)
    }
}
