//! Sorts the arrows into one ladder for each session.

use std::io;

use foldhash::{HashMap, HashSet};

use super::arrow::Arrows;
use super::fold::{Detail, Folder, Row};
use crate::audit::Finding;
use crate::capture::{FrameNumber, Span};
use crate::link::Address;
use crate::session::{Session, SessionState, Tracker};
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
    /// The right one is a group address where the peer is not known.
    pub ends: (Address, Address),
    pub rows: Vec<Row>,
    pub ack_times: Vec<Option<AckTimes>>,
}

pub(crate) struct Ladders<'a> {
    pub ladders: Vec<Ladder<'a>>,
    /// The time of the latest message, which the periods divide.
    pub duration: Span,
}

impl Arrows {
    /// Draws `sessions`, keeping the frames of `findings` in view.
    pub(crate) fn into_ladders<'a>(
        self,
        tracker: &Tracker,
        sessions: &[&'a Session],
        findings: &[&Finding],
        detail: Detail,
    ) -> io::Result<Ladders<'a>> {
        let marked: HashSet<FrameNumber> = findings
            .iter()
            .filter_map(|finding| finding.frame)
            .collect();
        let related: HashSet<FrameNumber> = findings
            .iter()
            .flat_map(|finding| finding.related.iter().copied())
            .collect();
        let position: HashMap<_, _> = sessions
            .iter()
            .enumerate()
            .map(|(position, session)| (session.id, position))
            .collect();
        let mut drafts: Vec<_> = sessions
            .iter()
            .map(|_| (Folder::new(detail), Vec::new(), None))
            .collect();
        let duration = self.duration();
        self.replay(|mut arrow| {
            let Some(&position) = position.get(&tracker.session_of(arrow.stream)) else {
                return;
            };
            let (session, (folder, ack_times, audience)) =
                (sessions[position], &mut drafts[position]);
            arrow.is_from_left = tracker.sender(arrow.stream) == session.peers[0];
            arrow.lacks_ack &=
                session.dialect != Dialect::Plain && session.state != SessionState::OneWay;
            audience.get_or_insert(tracker.audience(arrow.stream));
            if let Some((time, ack_time)) = arrow.time.zip(arrow.ack_time) {
                record(
                    ack_times,
                    time.as_seconds() / duration.as_seconds(),
                    ack_time,
                );
            }
            folder.push(
                arrow,
                marked.contains(&arrow.frame),
                related.contains(&arrow.frame),
            );
        })?;
        let ladder = |(session, (folder, ack_times, audience)): (
            &&'a Session,
            (Folder, _, Option<Address>),
        )| {
            let left = session.peers[0];
            Ladder {
                session,
                ends: (
                    left,
                    session.peers.get(1).copied().or(audience).unwrap_or(left),
                ),
                rows: folder.finish(),
                ack_times,
            }
        };
        Ok(Ladders {
            ladders: sessions.iter().zip(drafts).map(ladder).collect(),
            duration,
        })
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
