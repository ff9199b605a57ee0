//! What the settings file states and no capture of a run bears on. One capture of several cannot show that.

use super::acceptance::Acceptor;
use super::collector::Audit;
use super::finding::Finding;
use super::policy::Policy;
use super::rules::settings::{expected_route, unused_accept};

/// Adds to the last audit the expectations whose routers are nowhere, and the accepts that matched nothing. Returns those findings.
pub(crate) fn add_unmatched<'a>(
    policy: &Policy,
    audits: impl Iterator<Item = &'a mut Audit>,
) -> Vec<Finding> {
    let mut acceptor = Acceptor::new(policy);
    let mut has_router = vec![false; policy.expectations.len()];
    let mut last = None;
    for audit in audits {
        for (best, &fit) in acceptor.fits.iter_mut().zip(&audit.fits) {
            *best = fit.max(*best);
        }
        for (anywhere, &here) in has_router.iter_mut().zip(&audit.has_expected_router) {
            *anywhere |= here;
        }
        last = Some(audit);
    }
    let mut findings = expected_route::of_absent_routers(policy, &has_router, &mut acceptor);
    findings.extend(unused_accept::findings(policy, &acceptor.fits));
    findings
        .iter_mut()
        .for_each(|finding| finding.is_of_whole_run = true);
    if let Some(audit) = last {
        findings
            .iter()
            .for_each(|finding| audit.push(finding.clone()));
    }
    findings
}
