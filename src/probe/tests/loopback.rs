//! The probe and a router on the loopback. Their datagrams are real, and their clock is not, so no test waits.

use std::io;
use std::net::{IpAddr, Ipv4Addr, UdpSocket};
use std::time::Duration;

use super::flaws::Router;
use crate::probe::transport::Transport;
use crate::probe::{Outcome, Plan, Progress, Report, UdpTransport, probe};
use crate::speaker::Millis;

pub(super) const LOOPBACK: IpAddr = IpAddr::V4(Ipv4Addr::LOCALHOST);

pub(super) struct Loopback {
    probe_end: UdpTransport<'static>,
    router_end: UdpSocket,
    pub router: Router,
    now: Millis,
    /// The router's datagrams that the probe has yet to read.
    in_flight: usize,
    /// What the probe sent.
    pub sent: Vec<Vec<u8>>,
    pub interrupt_at: Millis,
}

struct Quiet;

impl Progress for Quiet {
    fn on_outcome(&self, _: &Outcome) {}
    fn on_wait(&self, _: Millis, _: &str) {}
}

impl Loopback {
    pub(super) fn new(router: Router) -> Self {
        let router_end = UdpSocket::bind((LOOPBACK, 0)).unwrap();
        router_end
            .set_read_timeout(Some(Duration::from_secs(60)))
            .unwrap();
        let probe_end = UdpTransport::open(router_end.local_addr().unwrap(), None).unwrap();
        router_end.connect(probe_end.local()).unwrap();
        Self {
            probe_end,
            router_end,
            router,
            now: 0,
            in_flight: 0,
            sent: Vec::new(),
            interrupt_at: Millis::MAX,
        }
    }

    pub(super) fn probe(&mut self, plan: &Plan) -> Report {
        probe(plan, self, &Quiet)
    }

    fn run_router(&mut self) -> io::Result<()> {
        for payload in self.router.transmit(self.now) {
            self.router_end.send(&payload)?;
            self.in_flight += 1;
        }
        Ok(())
    }
}

impl Transport for Loopback {
    fn now(&self) -> Millis {
        self.now
    }

    fn send(&mut self, payload: &[u8]) -> io::Result<()> {
        self.probe_end.send(payload)?;
        self.sent.push(payload.into());
        let mut buffer = [0; 1500];
        let len = self.router_end.recv(&mut buffer)?;
        self.now += 1;
        self.router.receive(&buffer[..len], self.now);
        self.run_router()
    }

    fn receive(&mut self, deadline: Millis) -> io::Result<Option<Vec<u8>>> {
        if self.in_flight == 0 {
            self.now = deadline.min(self.router.deadline()).max(self.now);
            self.run_router()?;
            return Ok(None);
        }
        let payload = self.probe_end.receive(Millis::MAX)?;
        self.in_flight -= usize::from(payload.is_some());
        Ok(payload)
    }

    fn is_interrupted(&self) -> bool {
        self.now >= self.interrupt_at
    }
}
