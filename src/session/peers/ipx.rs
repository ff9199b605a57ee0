//! IPX routers that sometimes give their network as 0, meaning "this one".

use foldhash::{HashMap, HashSet};

use crate::link::{Address, IpxAddress, Network, Node};

#[derive(Clone)]
struct Known {
    /// The address under which the node was first seen.
    first: IpxAddress,
    network: Network,
}

#[derive(Clone, Default)]
pub(super) struct IpxNodes(HashMap<Node, Known>);

impl IpxNodes {
    pub(super) fn keep_only(&mut self, addresses: impl Iterator<Item = Address>) {
        let node_of = |address| match address {
            Address::Ipx(address) => Some(address.node),
            _ => None,
        };
        let nodes: HashSet<_> = addresses.filter_map(node_of).collect();
        self.0.retain(|node, _| nodes.contains(node));
    }

    /// One address for each router, however a packet spells it. `other_end` is the packet's other address.
    pub(super) fn resolve(&mut self, address: Address, other_end: Address) -> Address {
        let (Address::Ipx(mut address), Address::Ipx(other_end)) = (address, other_end) else {
            return address;
        };
        if address.network == Network::THIS {
            address.network = other_end.network;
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
