//! What each router is called: its name, or else its lowest address.

use std::ops::Index;

use foldhash::HashMap;

use crate::network::{RouterId, Routers};
use crate::session::Tracker;
use crate::words::first_few;

pub(crate) struct Labels(Vec<String>);

impl Labels {
    /// Routers on different links may have one address, and are then told apart by their sessions.
    pub(crate) fn new(routers: &Routers, tracker: &Tracker) -> Self {
        let plain = |id: RouterId| {
            let router = &routers[id];
            router
                .name
                .clone()
                .unwrap_or_else(|| format!("{:#}", router.addresses[0]))
        };
        let labels: Vec<_> = routers.ids().map(plain).collect();
        let mut uses: HashMap<&str, usize> = HashMap::default();
        for label in &labels {
            *uses.entry(label).or_default() += 1;
        }
        let distinct = routers.ids().zip(&labels).map(|(id, label)| {
            let stream = routers[id].sent.iter().chain(&routers[id].received).next();
            match stream.filter(|_| uses[&**label] > 1) {
                Some(&stream) => format!("{label} (session {})", tracker.session_of(stream)),
                None => label.clone(),
            }
        });
        Self(distinct.collect())
    }

    /// "a, b, c and 20 more".
    pub(crate) fn first_few(&self, routers: &[RouterId]) -> String {
        first_few(routers.iter().map(|&id| self[id].into()), routers.len())
    }
}

impl Index<RouterId> for Labels {
    type Output = str;

    fn index(&self, id: RouterId) -> &str {
        &self.0[id.index()]
    }
}
