//! A UDP socket that talks to one router, and hears that router's multicasts.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, UdpSocket};
use std::time::{Duration, Instant, SystemTime};

use socket_pktinfo::PktInfoUdpSocket;
use socket2::{Domain, SockRef};

use super::transport::Transport;
use crate::capture::{Span, Timestamp};
use crate::link::{Address, Node, Ports, emit};
use crate::speaker::{Encoding, Millis};

/// The least time between two of our packets.
const PACE: Duration = Duration::from_millis(10);
/// A read waits this long at most, so that an interruption is noticed soon.
const LONGEST_READ: Millis = 100;
/// The most octets that UDP carries over IPv4.
const LONGEST_PAYLOAD: usize = 65_507;
/// No router forwards a packet with this TTL, so a mistyped address reaches nothing beyond the
/// link.
const IPV4_TTL: u32 = 1;
/// RFC 2080 section 2.4.2 asks for 255. Link-local addresses keep these packets on the link.
const IPV6_HOP_LIMIT: u32 = 255;

/// Takes each packet, as an Ethernet frame.
type Recorder<'a> = Box<dyn FnMut(Timestamp, &[u8]) + 'a>;

pub(crate) struct UdpTransport<'a> {
    socket: UdpSocket,
    /// A second handle on `socket`, which gives the destination address of what it receives.
    receiver: PktInfoUdpSocket,
    local: SocketAddr,
    router: SocketAddr,
    start: Instant,
    start_time: Timestamp,
    next_sending: Instant,
    frames: u16,
    buffer: Vec<u8>,
    pub record: Recorder<'a>,
    pub is_interrupted: Box<dyn Fn() -> bool + 'a>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenError {
    #[error("{0} is not one router's address; name its unicast address on the link")]
    NotUnicast(IpAddr),
    #[error(
        "RIPng runs between link-local addresses; name the router's with its interface, as in fe80::1%wan0"
    )]
    NotLinkLocal,
    #[error("cannot reach {0}: {1}; give this host an address on the router's link")]
    Unreachable(IpAddr, io::Error),
    #[error(
        "UDP port {0} is in use; stop this host's own RIP daemon, or run the probe in another network namespace"
    )]
    PortInUse(u16),
    #[error("no permission to use UDP port {0}; run as root or with CAP_NET_BIND_SERVICE")]
    Privilege(u16),
    #[error("cannot open a UDP socket: {0}")]
    Socket(#[from] io::Error),
}

impl UdpTransport<'_> {
    /// Opens the socket. Our port is the router's, unless `local_port` is given.
    pub(crate) fn open(router: SocketAddr, local_port: Option<u16>) -> Result<Self, OpenError> {
        let mut local = source_for(router)?;
        // On the router's own host its port is in use, so the system chooses ours.
        let by_default = if local.ip() == router.ip() {
            0
        } else {
            router.port()
        };
        local.set_port(local_port.unwrap_or(by_default));
        if local == router {
            return Err(OpenError::PortInUse(local.port()));
        }
        let receiver = PktInfoUdpSocket::new(Domain::for_address(router))?;
        let socket = receiver.try_clone_std()?;
        bind(&socket, local)?;
        local.set_port(socket.local_addr()?.port());
        let since_epoch = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        Ok(Self {
            socket,
            receiver,
            local,
            router,
            start: Instant::now(),
            start_time: Timestamp(0) + Span::from(since_epoch),
            next_sending: Instant::now(),
            frames: 0,
            buffer: vec![0; LONGEST_PAYLOAD],
            record: Box::new(|_, _| {}),
            is_interrupted: Box::new(|| false),
        })
    }

    pub(crate) fn local(&self) -> SocketAddr {
        self.local
    }

    pub(crate) fn start_time(&self) -> Timestamp {
        self.start_time
    }

    /// A socket does not show the lower layers' headers, so they are made up.
    fn record(&mut self, src: SocketAddr, dst: SocketAddr, payload: &[u8]) {
        let address = |socket: SocketAddr| match socket.ip() {
            IpAddr::V4(address) => Address::V4(address),
            IpAddr::V6(address) => Address::V6(address),
        };
        let ports = Ports {
            src: src.port(),
            dst: dst.port(),
        };
        self.frames = self.frames.wrapping_add(1);
        let mut frame = emit::ethernet(address(src), address(dst), ports, self.frames, payload);
        // Only the Ethernet address tells a subnet's broadcast from a third host.
        let is_unicast = [self.local.ip(), self.router.ip()].contains(&dst.ip());
        if !is_unicast && !dst.ip().is_multicast() {
            frame[..Node::BROADCAST.0.len()].copy_from_slice(&Node::BROADCAST.0);
        }
        (self.record)(self.start_time + Span::from(self.start.elapsed()), &frame);
    }

    fn is_from_router(&self, src: SocketAddr) -> bool {
        match (src, self.router) {
            _ if src == self.local => false,
            // Every link may have the same link-local address.
            (SocketAddr::V6(src), SocketAddr::V6(router)) => {
                src.ip() == router.ip() && src.scope_id() == router.scope_id()
            }
            _ => src.ip() == self.router.ip(),
        }
    }
}

/// Our address on the router's link. To connect a UDP socket sends nothing.
fn source_for(router: SocketAddr) -> Result<SocketAddr, OpenError> {
    let address = router.ip();
    if address.is_multicast() || address.is_unspecified() {
        return Err(OpenError::NotUnicast(address));
    }
    if let SocketAddr::V6(router) = router {
        let is_on_link = router.ip().is_unicast_link_local() && router.scope_id() != 0;
        if !is_on_link && !router.ip().is_loopback() {
            return Err(OpenError::NotLinkLocal);
        }
    }
    let socket = UdpSocket::bind((unspecified_like(address), 0))?;
    socket.connect(router).map_err(|error| match error.kind() {
        // Only a socket that asks for it may send to a broadcast address.
        ErrorKind::PermissionDenied => OpenError::NotUnicast(address),
        _ => OpenError::Unreachable(address, error),
    })?;
    Ok(socket.local_addr()?)
}

fn unspecified_like(address: IpAddr) -> IpAddr {
    match address {
        IpAddr::V4(_) => Ipv4Addr::UNSPECIFIED.into(),
        IpAddr::V6(_) => Ipv6Addr::UNSPECIFIED.into(),
    }
}

fn bind(socket: &UdpSocket, local: SocketAddr) -> Result<(), OpenError> {
    let options = SockRef::from(socket);
    if local.is_ipv6() {
        options.set_only_v6(true)?;
        options.set_unicast_hops_v6(IPV6_HOP_LIMIT)?;
    } else {
        socket.set_ttl(IPV4_TTL)?;
    }
    // Multicasts and broadcasts reach only a socket that is bound to no one address. The loopback has none.
    let is_loopback = local.ip().is_loopback();
    let bound = if is_loopback {
        local
    } else {
        SocketAddr::new(unspecified_like(local.ip()), local.port())
    };
    options
        .bind(&bound.into())
        .map_err(|error| match error.kind() {
            ErrorKind::AddrInUse => OpenError::PortInUse(local.port()),
            ErrorKind::PermissionDenied => OpenError::Privilege(local.port()),
            _ => error.into(),
        })?;
    match local {
        _ if is_loopback => {}
        SocketAddr::V4(local) => socket.join_multicast_v4(&Encoding::RIPV2_GROUP, local.ip())?,
        SocketAddr::V6(local) => {
            socket.join_multicast_v6(&Encoding::RIPNG_GROUP, local.scope_id())?
        }
    }
    Ok(())
}

impl Transport for UdpTransport<'_> {
    fn now(&self) -> Millis {
        self.start.elapsed().as_millis() as Millis
    }

    fn send(&mut self, payload: &[u8]) -> io::Result<()> {
        std::thread::sleep(self.next_sending.saturating_duration_since(Instant::now()));
        self.socket.send_to(payload, self.router)?;
        self.next_sending = Instant::now() + PACE;
        self.record(self.local, self.router, payload);
        Ok(())
    }

    fn receive(&mut self, deadline: Millis) -> io::Result<Option<Vec<u8>>> {
        let timeout = deadline.saturating_sub(self.now()).clamp(1, LONGEST_READ);
        self.socket
            .set_read_timeout(Some(Duration::from_millis(timeout)))?;
        match self.receiver.recv(&mut self.buffer) {
            Ok((len, info)) if self.is_from_router(info.addr_src) => {
                let payload = self.buffer[..len].to_vec();
                self.record(
                    info.addr_src,
                    SocketAddr::new(info.addr_dst, self.local.port()),
                    &payload,
                );
                Ok(Some(payload))
            }
            Ok(_) => Ok(None),
            // Windows reports an ICMP unreachable as a reset.
            Err(error)
                if matches!(
                    error.kind(),
                    ErrorKind::WouldBlock
                        | ErrorKind::TimedOut
                        | ErrorKind::Interrupted
                        | ErrorKind::ConnectionReset
                ) =>
            {
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    fn is_interrupted(&self) -> bool {
        (self.is_interrupted)()
    }
}
