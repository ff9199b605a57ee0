//! IPX routers that sometimes give their network as 0, meaning "this one".

use foldhash::HashMap;

use crate::link::{Address, IpxAddress, Network, Node};

struct Known {
    /// The address under which the node was first seen.
    first: IpxAddress,
    network: Network,
}

#[derive(Default)]
pub(crate) struct Identities(HashMap<Node, Known>);

impl Identities {
    /// One address for each router, however this packet spells it.
    pub(crate) fn resolve(&mut self, src: Address, dst: Address) -> (Address, Address) {
        match (src, dst) {
            (Address::Ipx(src), Address::Ipx(dst)) => {
                (self.one(src, dst.network), self.one(dst, src.network))
            }
            _ => (src, dst),
        }
    }

    fn one(&mut self, mut address: IpxAddress, other_end: Network) -> Address {
        if address.network == Network::THIS {
            address.network = other_end;
        }
        let known = self.0.entry(address.node).or_insert(Known {
            first: address,
            network: address.network,
        });
        if known.network == Network::THIS {
            known.network = address.network;
        }
        let is_same = address.network == Network::THIS || address.network == known.network;
        Address::Ipx(if is_same { known.first } else { address })
    }
}
