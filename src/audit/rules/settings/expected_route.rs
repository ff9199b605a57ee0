use crate::audit::acceptance::{Acceptor, Candidate};
use crate::audit::{
    Applies, Check, Expectation, Explanations, Finding, Policy, Rule, Severity, StatedRouter,
    Table, Wanted,
};
use crate::network::{Doubt, Holding, Journal, Reach, Reason, RouterId, Standing};
use crate::replay::Outcome;
use crate::session::{DestinationId, SessionId};

pub(super) static RULE: Rule = Rule {
    name: "expected-route",
    severity: Severity::Error,
    summary: "A route is not as the settings file expects",
    meaning: "At the end of the capture, a router lacks a route that an `[[expect]]` in `trig-rip.toml` says it has, \
        has it at another metric or from another neighbour, or has one that it should lack. An expectation that the \
        capture cannot confirm does not pass either, and the finding says so.",
    causes: &[
        "The origin does not export the route, or a filter on the way drops it.",
        "A link between the origin and the router is broken. The finding names the one that shows it.",
        "The capture began after the tables were exchanged, or is of another link.",
    ],
    advice: "Follow the route with `trig-rip reach`. Start the capture before the routers, so that it has their whole tables.",
    references: &[],
    applies: Applies::Always,
    check: Check::Settings(Table::Expect),
};

/// One capture's answer to the policy's expectations.
#[derive(Default)]
pub(in crate::audit) struct Judged {
    pub findings: Vec<Finding>,
    /// For each expectation, whether its router is in the capture.
    pub has_router: Vec<bool>,
}

/// `others` are the findings of every other rule.
pub(in crate::audit) fn judge(
    policy: &Policy,
    outcome: &Outcome,
    others: &[Finding],
    acceptor: &mut Acceptor<'_>,
) -> Judged {
    let mut judged = Judged::default();
    let Some(severity) = policy.severity(&RULE) else {
        return judged;
    };
    let (routers, tracker) = (&outcome.routers, &outcome.tracker);
    let journal = Journal::default();
    let judge = Judge {
        outcome,
        reach: Reach::new(routers, outcome.origins(), tracker, &journal, outcome.end),
        explanations: Explanations::new(others, outcome),
        severity,
    };
    for expectation in &policy.expectations {
        let is_named = |&id: &RouterId| expectation.at.has_any(&routers[id].addresses);
        let named: Vec<_> = routers.ids().filter(is_named).collect();
        judged.has_router.push(!named.is_empty());
        for router in named {
            let mut streams = routers[router].sent.iter().chain(&routers[router].received);
            if !is_asked_for(expectation, policy)
                || !streams.any(|&stream| policy.includes(stream, tracker))
            {
                continue;
            }
            let finding = judge.finding(expectation, router);
            let finding = finding.map(|finding| with_acceptance(finding, expectation, acceptor));
            judged.findings.extend(finding);
        }
    }
    judged
}

/// The findings for the expectations whose routers are in no capture of the run.
pub(in crate::audit) fn of_absent_routers(
    policy: &Policy,
    has_router: &[bool],
    acceptor: &mut Acceptor<'_>,
) -> Vec<Finding> {
    let Some(severity) = policy.severity(&RULE) else {
        return Vec::new();
    };
    let expectations = policy.expectations.iter().zip(has_router);
    expectations
        .filter(|&(expectation, &has_router)| {
            !has_router && policy.session.is_none() && is_asked_for(expectation, policy)
        })
        .map(|(expectation, _)| {
            let mut finding = new_finding(expectation, severity, cannot_tell(expectation));
            let absence = format!("{} is not seen in any session", expectation.at.label);
            finding.details.insert(0, absence);
            with_acceptance(finding, expectation, acceptor)
        })
        .collect()
}

fn is_asked_for(expectation: &Expectation, policy: &Policy) -> bool {
    policy.peers.is_empty() || expectation.at.has_any(&policy.peers)
}

fn new_finding(expectation: &Expectation, severity: Severity, message: String) -> Finding {
    Finding {
        details: vec![format!("expected in {}", expectation.line)],
        protocol: Some(expectation.destination.protocol()),
        destinations: vec![expectation.destination.clone()],
        destination_count: 1,
        ..Finding::of_setting(&RULE, severity, message, &expectation.line)
    }
}

fn with_acceptance(
    mut finding: Finding,
    expectation: &Expectation,
    acceptor: &mut Acceptor<'_>,
) -> Finding {
    let own = acceptor.judge(&Candidate {
        rule: &RULE,
        links: vec![expectation.at.addresses.clone()],
        cause: None,
        destinations: vec![&expectation.destination],
        has_other_destinations: false,
    });
    finding.acceptance = own.map(Box::new).or(finding.acceptance);
    finding
}

fn cannot_tell(expectation: &Expectation) -> String {
    let verb = match expectation.wanted {
        Wanted::Has { .. } => "has",
        Wanted::Lacks => "lacks",
    };
    format!(
        "the capture cannot tell whether {} {verb} {}",
        expectation.at.label, expectation.destination
    )
}

struct Judge<'a> {
    outcome: &'a Outcome,
    reach: Reach<'a>,
    explanations: Explanations<'a>,
    severity: Severity,
}

impl<'a> Judge<'a> {
    /// `None` if the expectation holds.
    fn finding(&self, expectation: &Expectation, router: RouterId) -> Option<Finding> {
        let tracker = &self.outcome.tracker;
        let destination = self.reach.advertised(&expectation.destination);
        let standing = self.reach.standing(router, &expectation.destination);
        let headline = self.headline(expectation, destination, &standing);
        // A doubt spoils a pass, and the claim that the route was never sent.
        let doubt = self
            .doubt(expectation, destination, &standing)
            .filter(|_| headline.is_none() || standing.reason == Some(Reason::NeverSent));
        let message = doubt.map(|_| cannot_tell(expectation)).or(headline)?;
        let mut finding = new_finding(expectation, self.severity, message);
        let mut details = vec![match doubt {
            Some(doubt) => doubt.to_string(),
            None => self.evidence(destination, &standing),
        }];
        finding.session = standing.stream.map(|stream| tracker.session_of(stream));
        let explain = |is_eligible: &dyn Fn(&Finding) -> bool| {
            self.explanation(destination, &standing, is_eligible)
        };
        if let Some(best) = explain(&|_| true) {
            let rival = explain(&|other| !other.is_accepted() && other.severity >= best.severity);
            let cause = rival.unwrap_or(best);
            let frame = cause.frame.map(|frame| format!(", frame {frame}"));
            details.push(format!(
                "explained by {}{}: {}",
                cause.rule.name,
                frame.unwrap_or_default(),
                cause.message
            ));
            finding.related.extend(cause.frame);
            finding.session = finding.session.or(cause.session);
            if self.is_on_the_way(cause, destination, &standing)
                && self.would_hold_without(cause, expectation, destination, &standing)
            {
                finding.acceptance = cause.acceptance_of_consequence().map(Box::new);
            }
        }
        finding.details.splice(..0, details);
        Some(finding)
    }

    fn doubt(
        &self,
        expectation: &Expectation,
        destination: Option<DestinationId>,
        standing: &Standing,
    ) -> Option<Doubt> {
        let is_any_route_enough = matches!(
            expectation.wanted,
            Wanted::Has {
                metric: None,
                via: None
            }
        );
        let needs_all_neighbours = match standing.holding {
            Holding::Lacks => true,
            Holding::Has => !is_any_route_enough,
            Holding::Origin | Holding::Unconfirmed => false,
        };
        let protocol = expectation.destination.protocol();
        let of_any = || {
            self.reach
                .doubt_of_any(standing.router, protocol, destination)
        };
        let of_source = self.reach.doubt_of_source(standing, destination);
        of_source.or_else(|| needs_all_neighbours.then(of_any).flatten())
    }

    fn headline(
        &self,
        expectation: &Expectation,
        destination: Option<DestinationId>,
        standing: &Standing,
    ) -> Option<String> {
        let (at, route) = (&expectation.at.label, &expectation.destination);
        let is_in_doubt =
            standing.holding == Holding::Unconfirmed || standing.reason == Some(Reason::MayFilter);
        let (metric, via) = match (&expectation.wanted, standing.holding) {
            _ if is_in_doubt => return Some(cannot_tell(expectation)),
            (Wanted::Lacks, Holding::Lacks) => return None,
            (Wanted::Lacks, _) => return Some(format!("{at} has {route}, which it should lack")),
            (Wanted::Has { .. }, Holding::Lacks) => return Some(format!("{at} lacks {route}")),
            (Wanted::Has { metric, via }, _) => (metric, via),
        };
        if standing.stream.is_none() && (metric.is_some() || via.is_some()) {
            return Some(format!("{} in that way", cannot_tell(expectation)));
        }
        let wrong_metric = metric.filter(|&metric| Some(metric) != standing.metric);
        let wrong_metric = wrong_metric.map(|metric| format!(" at metric {metric}"));
        let wrong_via = via
            .as_ref()
            .filter(|via| !destination.is_some_and(|id| self.is_via(via, id, standing)));
        let wrong_via = wrong_via.map(|via| format!(" via {}", via.label));
        let wrong: String = wrong_metric.into_iter().chain(wrong_via).collect();
        (!wrong.is_empty()).then(|| format!("{at} has {route}, but not{wrong}"))
    }

    fn is_via(&self, via: &StatedRouter, destination: DestinationId, standing: &Standing) -> bool {
        let mut neighbours = self.reach.next_hops(destination, standing);
        neighbours.any(|id| via.has_any(&self.outcome.routers[id].addresses))
    }

    /// What the capture shows of the router and the route.
    fn evidence(&self, destination: Option<DestinationId>, standing: &Standing) -> String {
        let tracker = &self.outcome.tracker;
        let mut clauses = Vec::new();
        if let (Some(stream), Some(metric)) = (standing.stream, standing.metric) {
            let sender = tracker.sender(stream);
            clauses.push(
                if self.outcome.routers.sender(stream) == Some(standing.router) {
                    format!("it originates the route, at metric {metric}")
                } else {
                    format!("{sender} advertised it at metric {metric}")
                },
            );
        }
        clauses.extend(standing.reason.map(|reason| reason.words().into()));
        if destination.is_none() {
            clauses.push("no router in the capture advertises it".into());
        }
        if let Some(summary) = standing.covered_by {
            clauses.push(format!("{} covers it", tracker.destination(summary)));
        }
        clauses.join("; ")
    }

    fn explanation(
        &self,
        destination: Option<DestinationId>,
        standing: &Standing,
        is_eligible: &dyn Fn(&Finding) -> bool,
    ) -> Option<&'a Finding> {
        let is_eligible = |finding: &Finding| is_eligible(finding) && may_stop_routes(finding);
        if standing.reason == Some(Reason::TableNotSeen) {
            let session = self.only_session(standing.router)?;
            let mut findings = self.explanations.in_session(session);
            return findings.find(|own| {
                own.severity == Severity::Error
                    && is_eligible(own)
                    && self.has_broken_link(standing.router)
            });
        }
        let since = standing.since.and_then(|since| {
            Some(self.outcome.start? + (since.steady - self.outcome.steady_start?))
        });
        self.explanations
            .of(&self.reach, destination?, standing, since, is_eligible)
    }

    /// Whether the route had to cross the finding's link. A router's other broken links may have nothing to do with it.
    fn is_on_the_way(
        &self,
        cause: &Finding,
        destination: Option<DestinationId>,
        standing: &Standing,
    ) -> bool {
        let at_origin = destination.and_then(|id| self.reach.origin_stream(id));
        let mut sessions = at_origin
            .map(|stream| self.outcome.tracker.session_of(stream))
            .into_iter()
            .chain(self.only_session(standing.router));
        standing.stream.is_some() || sessions.any(|session| Some(session) == cause.session)
    }

    /// Whether the senders' own words fit the expectation. A leak or a withdrawal is another fault than the link's.
    fn would_hold_without(
        &self,
        cause: &Finding,
        expectation: &Expectation,
        destination: Option<DestinationId>,
        standing: &Standing,
    ) -> bool {
        let (routers, tracker) = (&self.outcome.routers, &self.outcome.tracker);
        let Some(id) = destination else {
            return true;
        };
        let has_origin = self.reach.origin_stream(id).is_some();
        let offered = standing.stream.and_then(|stream| {
            let offer = tracker.stream(stream).offer(id)?;
            offer
                .is_reachable()
                .then_some((routers.sender(stream)?, offer.metric))
        });
        match (&expectation.wanted, offered) {
            (Wanted::Lacks, _) => !has_origin || offered.is_none(),
            // Only a finding about the route's loss, and not about a packet's delivery, accounts for that.
            (Wanted::Has { .. }, _) if !has_origin => {
                cause.sendings.is_none() && cause.destinations.contains(tracker.destination(id))
            }
            (Wanted::Has { metric, via }, Some((sender, sent))) => {
                let addresses = &routers[sender].addresses;
                metric.is_none_or(|metric| metric == sent)
                    && via.as_ref().is_none_or(|via| via.has_any(addresses))
            }
            (Wanted::Has { .. }, None) => true,
        }
    }

    fn has_broken_link(&self, router: RouterId) -> bool {
        let router = &self.outcome.routers[router];
        let mut streams = router.sent.iter().chain(&router.received);
        streams.any(|&stream| self.outcome.tracker.stream(stream).is_broken())
    }

    fn only_session(&self, router: RouterId) -> Option<SessionId> {
        let router = &self.outcome.routers[router];
        let streams = router.sent.iter().chain(&router.received);
        let mut sessions = streams.map(|&stream| self.outcome.tracker.session_of(stream));
        let first = sessions.next()?;
        sessions.all(|other| other == first).then_some(first)
    }
}

/// A finding such as `cleartext-password` explains no missing route, even on a broken link.
fn may_stop_routes(finding: &Finding) -> bool {
    finding.rule.needs_both_directions()
        || finding.diagnosis.is_some()
        || finding.destination_count > 0
        || matches!(finding.rule.check, Check::Capture(_))
}
