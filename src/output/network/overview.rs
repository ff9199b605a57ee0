//! The routers and links that were asked for, worst first, for any format.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::labels::Labels;
use crate::audit::Severity;
use crate::network::{LinkEnd, Origin, RouterId};
use crate::output::report::results::FileReport;
use crate::replay::Outcome;
use crate::session::{Session, SessionId, SessionState};
use crate::words::counted;

pub(crate) struct Overview<'a> {
    pub file: &'a FileReport,
    pub outcome: &'a Outcome,
    pub labels: Labels,
    pub links: Vec<LinkView<'a>>,
    pub routers: Vec<RouterView>,
    rules: HashMap<SessionId, Vec<&'static str>>,
    /// The worst finding that is about each session itself, and not one that it only bears on.
    worst: HashMap<SessionId, (Severity, &'static str)>,
}

/// How much a link needs looking at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Health {
    #[default]
    Good,
    Doubtful,
    Broken,
}

pub(crate) struct LinkView<'a> {
    pub ends: Vec<LinkEnd<'a>>,
    /// Its session. Of a link of plain RIP, where each speaker has one, it is the worst.
    pub session: &'a Session,
    pub health: Health,
    /// The rules that have a finding in its sessions.
    pub rules: Vec<&'static str>,
}

pub(crate) struct RouterView {
    pub id: RouterId,
    /// How many of the listed links it is on.
    pub links: usize,
    /// That of its worst link.
    pub health: Health,
    /// In the order of their destinations.
    pub originates: Vec<Origin>,
}

impl<'a> Overview<'a> {
    pub(crate) fn new(file: &'a FileReport, outcome: &'a Outcome) -> Self {
        let mut worst = HashMap::default();
        for finding in file.worst_first() {
            if let Some(session) = finding.session.filter(|_| !finding.is_accepted()) {
                worst
                    .entry(session)
                    .or_insert((finding.severity, finding.rule.name));
            }
        }
        let mut overview = Self {
            file,
            outcome,
            labels: Labels::new(&outcome.routers, &outcome.tracker),
            links: Vec::new(),
            routers: Vec::new(),
            rules: file.rules_by_session(),
            worst,
        };
        overview.links = overview.links();
        overview.routers = overview.routers();
        overview
    }

    pub(crate) fn health(&self, session: &Session) -> Health {
        let severity = self.worst.get(&session.id).map(|&(severity, _)| severity);
        match (session.state, severity) {
            (SessionState::Stalled | SessionState::Down, _) | (_, Some(Severity::Error)) => {
                Health::Broken
            }
            (SessionState::OneWay, _) | (_, Some(Severity::Warning)) => Health::Doubtful,
            _ => Health::Good,
        }
    }

    /// "down: peer-lost", or the state alone if no error or warning is about the session.
    pub(crate) fn condition(&self, session: &Session) -> String {
        let state = session.state.name();
        match self.worst.get(&session.id) {
            Some((Severity::Error | Severity::Warning, rule)) => format!("{state}: {rule}"),
            _ => state.into(),
        }
    }

    /// "9 routers and 10 links: 2 stalled, 8 settled".
    pub(crate) fn summary(&self) -> String {
        let mut states: Vec<(SessionState, usize)> = Vec::new();
        for link in &self.links {
            match states
                .iter_mut()
                .find(|(state, _)| *state == link.session.state)
            {
                Some((_, count)) => *count += 1,
                None => states.push((link.session.state, 1)),
            }
        }
        let states = states
            .iter()
            .map(|(state, count)| format!("{count} {}", state.name()));
        format!(
            "{} and {}: {}",
            counted(self.routers.len(), "router"),
            counted(self.links.len(), "link"),
            Vec::from_iter(states).join(", ")
        )
    }

    fn concern(&self, session: &Session) -> impl Ord + use<> {
        let has_finding = self.worst.contains_key(&session.id);
        let is_pending = session.state == SessionState::Pending;
        let is_down = session.state == SessionState::Down;
        (self.health(session), is_down, is_pending, has_finding)
    }

    fn links(&self) -> Vec<LinkView<'a>> {
        let sessions: Vec<_> = self.file.sessions_in_window().collect();
        let links = self.outcome.routers.links(&sessions, &self.outcome.tracker);
        let views = links.into_iter().filter_map(|link| {
            let sessions = link.ends.iter().map(|end| end.session);
            let session = sessions
                .clone()
                .min_by_key(|session| Reverse(self.concern(session)))?;
            let found = [session]
                .into_iter()
                .chain(sessions)
                .filter_map(|session| self.rules.get(&session.id));
            let mut seen = HashSet::default();
            let rules = found
                .flatten()
                .copied()
                .filter(|&rule| seen.insert(rule))
                .collect();
            Some(LinkView {
                session,
                health: self.health(session),
                rules,
                ends: link.ends,
            })
        });
        let mut views: Vec<_> = views.collect();
        views.sort_by_cached_key(|link| {
            let far_end = link.ends.last().map(|end| end.address);
            (Reverse(self.concern(link.session)), far_end)
        });
        views
    }

    /// A hub comes before its spokes.
    fn routers(&self) -> Vec<RouterView> {
        let (routers, tracker) = (&self.outcome.routers, &self.outcome.tracker);
        let new = |id| RouterView {
            id,
            links: 0,
            health: Health::Good,
            originates: Vec::new(),
        };
        let mut views: Vec<_> = routers.ids().map(new).collect();
        for end in self.links.iter().flat_map(|link| &link.ends) {
            let view = &mut views[end.router.index()];
            view.links += 1;
            view.health = view.health.max(self.health(end.session));
        }
        for origin in self.outcome.origins().all() {
            views[origin.router.index()].originates.push(*origin);
        }
        views.retain(|view| view.links > 0);
        for view in &mut views {
            view.originates
                .sort_unstable_by_key(|origin| tracker.destination(origin.destination));
        }
        let most_links = views.iter().map(|view| view.links).max();
        views.sort_by_key(|view| {
            let is_hub = view.links > 1 && Some(view.links) == most_links;
            (
                Reverse((is_hub, view.health)),
                routers[view.id].addresses[0],
            )
        });
        views
    }
}
