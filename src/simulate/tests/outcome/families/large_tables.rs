//! Tables of thousands of routes, with every kind of router.

use super::super::scenarios::any_routers;
use super::short_line::on_any_short_line;
use super::sized::Family;
use crate::simulate::Scenario;

const FAMILY: Family = Family {
    name: "large-tables",
    scenario,
    cost: 64,
};

fn scenario(seed: u64) -> Scenario {
    let rng = &mut fastrand::Rng::with_seed(!seed);
    let mut routers = Scenario {
        seed,
        routes: rng.u32(2000..5000),
        ..any_routers(rng)
    };
    // An RFC 1582 update has at most 255 fragments, and a fragment has only seven services.
    while !routers.fits() {
        routers.routes -= 100;
    }
    on_any_short_line(routers, rng)
}

#[test]
fn a_wrong_table_earns_an_error() {
    FAMILY.assert_harm_is_found();
}

#[test]
fn a_wrong_table_earns_an_error_from_both_ends() {
    FAMILY.assert_harm_is_found_from_both_ends();
}

#[test]
fn right_tables_earn_no_error() {
    FAMILY.assert_health_earns_no_error();
}

#[test]
fn right_tables_earn_no_error_from_both_ends() {
    FAMILY.assert_health_earns_no_error_from_both_ends();
}

#[test]
fn the_receivers_table_is_rebuilt() {
    FAMILY.assert_tables_are_rebuilt();
}
