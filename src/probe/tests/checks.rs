//! A correct speaker passes every check, and for each check a faulty one fails it.

use super::flaws::{Flaw, Router};
use super::loopback::{LOOPBACK, Loopback};
use crate::probe::Level;
use crate::probe::peer::Stop;
use crate::probe::prefixes::{METRIC, is_for_documentation};
use crate::probe::transport::Transport;
use crate::probe::{CHECKS, Grade, Plan, Report};
use crate::speaker::{
    Codec, Encoding, Implementation, Refusal, ResendStyle, Route, SECOND, Settings, Target, Timers,
};
use crate::wire::{
    Algorithm, AuthCounter, AuthKind, Dialect, Key, Metric, Scheme, Sequence, Signer,
};

const DIALECTS: [Dialect; 2] = [Dialect::Triggered, Dialect::Demand];
const SHA256: Option<Scheme> = Some(Scheme::Digest(Algorithm::HmacSha256));

const FLAWS: &[(&str, Flaw)] = &[
    ("request", Flaw::IgnoresRequests),
    ("empty-request", Flaw::IgnoresEmptyRequests),
    ("flush-first", Flaw::SendsBeforeFlushAck),
    ("ack", Flaw::SendsNoAcks),
    ("ack-flush", Flaw::ClearsFlushInAcks),
    ("ack-repeat", Flaw::AcksOnce),
    ("ack-wrap", Flaw::RefusesWrap),
    ("update-version", Flaw::TakesAnyUpdateVersion),
    ("flush-value", Flaw::TakesAnyFlush),
    ("wrong-key", Flaw::TakesAnyKey),
    ("replay", Flaw::TakesReplays),
    ("missing-fragment", Flaw::AppliesEachFragment),
    ("missing-fragment", Flaw::NeverAsksAgain),
    ("replaced-update", Flaw::JoinsUpdates),
    ("fragment-order", Flaw::NeedsFragmentsInOrder),
    ("resend", Flaw::NeverResends),
    ("resend-stops", Flaw::IgnoresAcksAfterResend),
    ("late-ack", Flaw::IgnoresAcksAfterResend),
    ("changed-route", Flaw::ResendsStaleRoutes),
    ("split-horizon", Flaw::OffersRoutesBack),
    ("poisoned-reverse", Flaw::DoesNotPoison),
    ("whole-table", Flaw::SendsTableOnce),
    ("silence", Flaw::RepeatsItself),
    ("withdrawal", Flaw::IgnoresWithdrawals),
    ("flush-expiry", Flaw::IgnoresFlushes),
];

#[derive(Clone, Copy)]
struct Lab {
    encoding: Encoding,
    dialect: Dialect,
    scheme: Option<Scheme>,
    settings: Settings,
    flaw: Option<Flaw>,
}

const LAB: Lab = Lab {
    encoding: Encoding::RipV2,
    dialect: Dialect::Triggered,
    scheme: SHA256,
    settings: Settings::SUGGESTED,
    flaw: None,
};

fn key() -> Key {
    // The secret is longer than most digests, so that it has two forms.
    Key::new(Some(7), "a secret that is longer than a digest of SHA-256")
}

impl Lab {
    /// The router has more than a packet of routes, and one that the probe's can replace.
    fn routes(self) -> Vec<Route> {
        let beatable = match self.encoding {
            Encoding::Ripng => Target::V6("2001:db8:1::/48".parse().unwrap()),
            _ => Target::V4("192.0.2.0/24".parse().unwrap()),
        };
        let others = (0..30).map(|index| (self.encoding.target(index), Metric(2)));
        others.chain([(beatable, Metric(15))]).collect()
    }

    fn link(self) -> Loopback {
        let mut codec = Codec::new(self.encoding, self.dialect);
        codec.signer = self
            .scheme
            .and_then(|scheme| Signer::all_for(&key(), scheme).pop());
        Loopback::new(Router::new(self.settings, codec, &self.routes(), self.flaw))
    }

    /// The plan names every check, so that none is skipped for its length.
    fn plan(self) -> Plan {
        let mut codec = Codec::new(self.encoding, self.dialect);
        codec.first_auth_counter = AuthCounter(1000);
        Plan {
            router: LOOPBACK,
            codec,
            timers: Timers::SUGGESTED,
            keys: self.scheme.map(|_| key()).into_iter().collect(),
            scheme: None,
            first_sequence: Sequence(50_000),
            selected: CHECKS.iter().collect(),
            ignored: Vec::new(),
        }
    }

    fn probe(self) -> Report {
        self.link().probe(&self.plan())
    }
}

fn names(report: &Report, grade: Grade) -> Vec<&'static str> {
    let outcomes = report
        .outcomes
        .iter()
        .filter(|outcome| outcome.judgement.grade == grade);
    outcomes.map(|outcome| outcome.check.name).collect()
}

#[track_caller]
fn assert_not_passed(report: &Report, failed: &[&str], skipped: &[&str]) {
    let unusual = report
        .outcomes
        .iter()
        .filter(|outcome| outcome.judgement.grade != Grade::Pass);
    let messages: Vec<_> = unusual.map(|outcome| &outcome.judgement.message).collect();
    assert_eq!(
        (
            &names(report, Grade::Fail)[..],
            &names(report, Grade::Skip)[..]
        ),
        (failed, skipped),
        "{messages:#?}"
    );
    assert!(report.is_complete() && report.left_behind.is_empty());
}

#[test]
fn a_correct_speaker_passes_every_check() {
    for dialect in DIALECTS {
        assert_not_passed(&Lab { dialect, ..LAB }.probe(), &[], &[]);
    }
}

#[test]
fn it_passes_without_a_key_over_each_protocol() {
    for encoding in [Encoding::RipV1, Encoding::RipV2, Encoding::Ripng] {
        for dialect in DIALECTS {
            assert_not_passed(
                &Lab {
                    encoding,
                    dialect,
                    scheme: None,
                    ..LAB
                }
                .probe(),
                &[],
                &["wrong-key", "replay"],
            );
        }
    }
}

#[test]
fn each_way_of_resending_is_judged_by_the_rfc() {
    let rfc = |resend_style, in_flight| Settings {
        resend_style,
        in_flight,
        ..Settings::SUGGESTED
    };
    let bird = Settings {
        implementation: Implementation::Bird,
        ..Settings::SUGGESTED
    };
    let cases: [(_, &[_]); 4] = [
        (rfc(ResendStyle::Same, 1), &[]),
        (rfc(ResendStyle::Subset, 4), &[]),
        (rfc(ResendStyle::Renumber, 4), &["late-ack"]),
        (bird, &["late-ack"]),
    ];
    for (settings, failed) in cases {
        let report = Lab { settings, ..LAB }.probe();
        assert_not_passed(&report, failed, &[]);
        assert!(!report.has_failed(Level::Must));
    }
}

#[test]
fn for_each_check_a_faulty_speaker_fails_it() {
    for check in CHECKS {
        let flaws: Vec<_> = FLAWS
            .iter()
            .filter(|(name, _)| *name == check.name)
            .collect();
        assert!(!flaws.is_empty(), "{} has no faulty speaker", check.name);
        for dialect in DIALECTS
            .into_iter()
            .filter(|&dialect| check.reference(dialect).is_some())
        {
            for &&(_, flaw) in &flaws {
                let lab = Lab {
                    dialect,
                    flaw: Some(flaw),
                    ..LAB
                };
                let plan = Plan {
                    selected: vec![check],
                    ..lab.plan()
                };
                assert_eq!(
                    names(&lab.link().probe(&plan), Grade::Fail),
                    [check.name],
                    "{flaw:?}, {dialect}"
                );
                assert_eq!(
                    names(&Lab { flaw: None, ..lab }.link().probe(&plan), Grade::Pass),
                    [check.name],
                    "{dialect}"
                );
            }
        }
    }
}

#[test]
fn the_scheme_is_found_and_a_password_is_never_guessed() {
    let schemes = Algorithm::ALL
        .map(Scheme::Digest)
        .into_iter()
        .chain([Scheme::Password]);
    for scheme in schemes {
        let lab = Lab {
            scheme: Some(scheme),
            ..LAB
        };
        let plan = Plan {
            selected: CHECKS
                .iter()
                .filter(|check| check.name == "wrong-key")
                .collect(),
            ..lab.plan()
        };
        let mut link = lab.link();
        assert_not_passed(&link.probe(&plan), &[], &[]);
        let has_secret = |payload: &Vec<u8>| payload.windows(8).any(|window| window == b"a secret");
        assert_eq!(link.sent.iter().any(has_secret), scheme == Scheme::Password);
    }
}

#[test]
fn it_announces_only_documentation_prefixes_and_withdraws_them_whenever_it_ends() {
    for dialect in DIALECTS {
        for seconds in [12, 60, 100, 1000] {
            let lab = Lab {
                dialect,
                scheme: None,
                ..LAB
            };
            let mut link = lab.link();
            link.interrupt_at = seconds * SECOND;
            let report = link.probe(&lab.plan());
            assert_eq!(
                matches!(report.stop, Some(Stop::Interrupted)),
                seconds < 1000
            );
            assert_eq!(link.router.speaker.core.database.permanent().count(), 0);
            let mut codec = lab.plan().codec;
            let pdus: Vec<_> = link
                .sent
                .iter()
                .flat_map(|payload| codec.decode(payload))
                .collect();
            let routes: Vec<_> = pdus.iter().flat_map(|pdu| pdu.routes()).collect();
            assert!(
                routes
                    .iter()
                    .all(|(target, metric)| is_for_documentation(*target) && *metric >= METRIC)
            );
            assert!(routes.iter().any(|(_, metric)| *metric == METRIC) && link.sent.len() < 200);
        }
    }
}

#[test]
fn a_router_that_sends_no_ack_is_announced_nothing() {
    let lab = Lab {
        flaw: Some(Flaw::SendsNoAcks),
        ..LAB
    };
    let mut link = lab.link();
    let report = link.probe(&Plan {
        selected: Vec::new(),
        ..lab.plan()
    });
    assert_eq!(names(&report, Grade::Fail), ["ack"]);
    assert!(report.has_failed(Level::Must) && link.now() < 180 * SECOND);
    assert_eq!(link.router.speaker.core.database.permanent().count(), 0);
}

#[test]
fn a_mismatch_is_named() {
    let stop = |plan: Plan| LAB.link().probe(&plan).stop;
    let without_key = stop(Plan {
        keys: Vec::new(),
        ..LAB.plan()
    });
    assert!(matches!(
        without_key,
        Some(Stop::Refused(Refusal::Authentication(AuthKind::Hmac(32))))
    ));
    let other_dialect = stop(
        Lab {
            dialect: Dialect::Demand,
            ..LAB
        }
        .plan(),
    );
    assert!(matches!(
        other_dialect,
        Some(Stop::Refused(Refusal::Dialect(Dialect::Triggered)))
    ));
}

#[test]
fn the_manual_lists_each_check() {
    let page = std::fs::read_to_string("docs/probe.md").unwrap();
    for check in CHECKS {
        let row = format!(
            "| `{}` | {} | {} |",
            check.name, check.level, check.requirement
        );
        assert!(page.contains(&row), "{row}");
    }
}
