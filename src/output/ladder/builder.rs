//! Sorts the arrows into one ladder for each session.

use std::io;

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use super::arrow::{Arrow, Arrows, Entry};
use super::fold::{Detail, Mention, Row, RowFolder};
use crate::audit::Finding;
use crate::capture::{FrameId, Span};
use crate::circuit::LineId;
use crate::link::Address;
use crate::output::report::results::FileReport;
use crate::replay::Place;
use crate::session::{Session, SessionId, SessionState, Tracker};
use crate::wire::Dialect;

/// The columns of the chart of ack times.
pub(crate) const PERIODS: usize = 96;

/// The ack times of one period.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AckTimes {
    pub min: Span,
    pub max: Span,
}

pub(crate) struct Ladder<'a> {
    pub session: &'a Session,
    /// The routers on the left and the right. The right is a group address if the peer is not
    /// known.
    pub peers: (Address, Address),
    pub rows: Vec<Row>,
    pub ack_times: Vec<Option<AckTimes>>,
}

pub(crate) struct Ladders<'a> {
    pub ladders: Vec<Ladder<'a>>,
    /// The time of the latest message, which the periods divide.
    pub duration: Span,
}

impl<'a> Ladders<'a> {
    /// Draws `sessions`, keeping the frames of `findings` in view. Only the file's window is drawn.
    pub(crate) fn new(
        arrows: Arrows,
        tracker: &Tracker,
        file: &FileReport,
        sessions: &[&'a Session],
        findings: &[&Finding],
        detail: Detail,
    ) -> io::Result<Self> {
        let marked: HashSet<FrameId> = findings
            .iter()
            .filter_map(|finding| finding.frame)
            .collect();
        let related: HashSet<FrameId> = findings
            .iter()
            .flat_map(|finding| finding.related.iter().copied())
            .collect();
        let mention = |frame| {
            if marked.contains(&frame) {
                Mention::Subject
            } else if related.contains(&frame) {
                Mention::Related
            } else {
                Mention::Unmentioned
            }
        };
        let mut builders: IndexMap<_, _> = sessions
            .iter()
            .map(|session| (session.id, Builder::new(session, detail)))
            .collect();
        let duration = arrows.duration();
        let sessions_on = sessions_by_line(tracker);
        arrows.replay(|entry| {
            let arrow = match entry {
                Entry::Arrow(arrow) => arrow,
                Entry::Call(edge) if file.bounds.contains(edge.at.place()) => {
                    for session in sessions_on.get(&edge.line).into_iter().flatten() {
                        if let Some(builder) = builders.get_mut(session) {
                            builder.folder.push_call(edge);
                        }
                    }
                    return;
                }
                Entry::Call(_) => return,
            };
            if let Some(builder) = builders.get_mut(&tracker.session_of(arrow.stream)) {
                builder.record_ack_time(&arrow, duration);
                let place = Place {
                    frame: arrow.frame,
                    time: file.time_at(arrow.time),
                };
                if file.bounds.contains(place) {
                    builder.push(arrow, mention(arrow.frame), tracker);
                } else if let Some(response) = arrow.acks {
                    builder.folder.acknowledge(response);
                }
            }
        })?;
        Ok(Self {
            ladders: builders.into_values().map(Builder::finish).collect(),
            duration,
        })
    }
}

fn sessions_by_line(tracker: &Tracker) -> HashMap<LineId, HashSet<SessionId>> {
    let mut sessions = HashMap::<_, HashSet<_>>::default();
    for stream in tracker.ids() {
        for line in tracker.lines_of(stream) {
            sessions
                .entry(line.id)
                .or_default()
                .insert(tracker.session_of(stream));
        }
    }
    sessions
}

/// A ladder whose arrows are still being read.
struct Builder<'a> {
    session: &'a Session,
    folder: RowFolder,
    ack_times: Vec<Option<AckTimes>>,
    /// The address that the first arrow was sent to.
    audience: Option<Address>,
}

impl<'a> Builder<'a> {
    fn new(session: &'a Session, detail: Detail) -> Self {
        Self {
            session,
            folder: RowFolder::new(detail),
            ack_times: Vec::new(),
            audience: None,
        }
    }

    fn push(&mut self, mut arrow: Arrow, mention: Mention, tracker: &Tracker) {
        let session = self.session;
        arrow.is_from_left = tracker.sender(arrow.stream) == session.peers[0];
        arrow.lacks_ack &=
            session.dialect != Dialect::Plain && session.state != SessionState::OneWay;
        // Whichever router starts first has nobody to answer it yet.
        let is_before_peer = tracker
            .reverse(arrow.stream)
            .is_some_and(|peer| arrow.frame < peer.first.frame);
        let is_whole_table = arrow.flush || arrow.fragment.is_some();
        if is_before_peer && is_whole_table && matches!(mention, Mention::Unmentioned) {
            arrow.lacks_ack = false;
        }
        self.audience.get_or_insert(tracker.audience(arrow.stream));
        self.folder.push(arrow, mention);
    }

    fn record_ack_time(&mut self, arrow: &Arrow, duration: Span) {
        if let Some((time, ack_time)) = arrow.time.zip(arrow.ack_time) {
            let progress = time.as_seconds() / duration.as_seconds();
            record(&mut self.ack_times, progress, ack_time);
        }
    }

    fn finish(self) -> Ladder<'a> {
        let left = self.session.peers[0];
        let right = self.session.peers.get(1).copied().or(self.audience);
        Ladder {
            session: self.session,
            peers: (left, right.unwrap_or(left)),
            rows: self.folder.finish(),
            ack_times: self.ack_times,
        }
    }
}

/// `progress` runs from 0 to 1 over the capture.
fn record(periods: &mut Vec<Option<AckTimes>>, progress: f64, ack_time: Span) {
    periods.resize(PERIODS, None);
    let period = &mut periods[((progress * PERIODS as f64) as usize).min(PERIODS - 1)];
    let AckTimes { min, max } = period.unwrap_or(AckTimes {
        min: ack_time,
        max: ack_time,
    });
    *period = Some(AckTimes {
        min: min.min(ack_time),
        max: max.max(ack_time),
    });
}
