//! A router's values under their names and object identifiers (RFC 1724 section 4).

use std::net::Ipv4Addr;

use super::router::Enumerated;
use super::{Interface, Peer, Router};

const RIP2: [u8; 7] = [1, 3, 6, 1, 2, 1, 23];
const ACTIVE: Syntax = Syntax::Enumerated((1, "active"));

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    Counter(u32),
    Integer(u8),
    Enumerated(Enumerated),
    IpAddress(Ipv4Addr),
    RouteTag(u16),
    /// The value of a key, which RFC 1724 always reads as an empty string.
    EmptyString,
}

#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub name: &'static str,
    pub oid: Vec<u8>,
    pub value: Syntax,
}

/// Makes a row's objects from each column's number, name and value. A column with no value is left
/// out.
fn row<const N: usize>(
    entry: &[u8],
    index: &[u8],
    columns: [(u8, &'static str, Option<Syntax>); N],
) -> Vec<Object> {
    let object = |(column, name, value): (u8, _, Option<_>)| {
        Some(Object {
            name,
            oid: [&RIP2, entry, &[column], index].concat(),
            value: value?,
        })
    };
    columns.into_iter().filter_map(object).collect()
}

impl Router {
    pub(crate) fn globals(&self) -> Vec<Object> {
        let columns = [
            (
                1,
                "rip2GlobalRouteChanges",
                Some(Syntax::Counter(self.route_changes)),
            ),
            (2, "rip2GlobalQueries", Some(Syntax::Counter(self.queries))),
        ];
        row(&[1], &[0], columns)
    }

    pub(crate) fn status(&self, interface: &Interface) -> Vec<Object> {
        let columns = [
            (
                1,
                "rip2IfStatAddress",
                Some(Syntax::IpAddress(interface.address)),
            ),
            (
                2,
                "rip2IfStatRcvBadPackets",
                Some(Syntax::Counter(interface.bad_packets)),
            ),
            (
                3,
                "rip2IfStatRcvBadRoutes",
                Some(Syntax::Counter(interface.bad_routes)),
            ),
            (
                4,
                "rip2IfStatSentUpdates",
                interface.sent_updates.map(Syntax::Counter),
            ),
            (5, "rip2IfStatStatus", Some(ACTIVE)),
        ];
        row(&[2, 1], &interface.address.octets(), columns)
    }

    pub(crate) fn configuration(&self, interface: &Interface) -> Vec<Object> {
        let columns = [
            (
                1,
                "rip2IfConfAddress",
                Some(Syntax::IpAddress(interface.address)),
            ),
            (
                2,
                "rip2IfConfDomain",
                Some(Syntax::RouteTag(interface.domain)),
            ),
            (
                3,
                "rip2IfConfAuthType",
                interface.auth_type.map(Syntax::Enumerated),
            ),
            (4, "rip2IfConfAuthKey", Some(Syntax::EmptyString)),
            (5, "rip2IfConfSend", interface.send.map(Syntax::Enumerated)),
            (8, "rip2IfConfStatus", Some(ACTIVE)),
            (
                9,
                "rip2IfConfSrcAddress",
                Some(Syntax::IpAddress(self.address)),
            ),
        ];
        row(&[3, 1], &interface.address.octets(), columns)
    }

    /// All the router's objects, in the order of an SNMP walk.
    pub(crate) fn objects(&self) -> Vec<Object> {
        let mut objects = self.globals();
        objects.extend(
            self.interfaces
                .iter()
                .flat_map(|interface| [self.status(interface), self.configuration(interface)])
                .flatten(),
        );
        objects.extend(self.peers.iter().flat_map(Peer::objects));
        objects.sort_by(|a, b| a.oid.cmp(&b.oid));
        objects
    }
}

impl Peer {
    pub(crate) fn objects(&self) -> Vec<Object> {
        let columns = [
            (1, "rip2PeerAddress", Some(Syntax::IpAddress(self.address))),
            (2, "rip2PeerDomain", Some(Syntax::RouteTag(0))),
            (4, "rip2PeerVersion", Some(Syntax::Integer(self.version))),
            (
                5,
                "rip2PeerRcvBadPackets",
                Some(Syntax::Counter(self.bad_packets)),
            ),
            (
                6,
                "rip2PeerRcvBadRoutes",
                Some(Syntax::Counter(self.bad_routes)),
            ),
        ];
        // The domain is part of the index, and its fixed size needs no length before it.
        row(
            &[4, 1],
            &[&self.address.octets()[..], &[0, 0]].concat(),
            columns,
        )
    }
}
