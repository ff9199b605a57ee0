//! The grammar of a message: command, demand header, authentication, entries, trailer.

use nom::number::complete::{be_u8, be_u16};

use super::auth::{self, Auth, TRAILER_START};
use super::entry::Entries;
use super::parse::{Parsed, Unparsed, field};
use super::{
    Command, Dialect, Entry, FragmentHeader, Header, Malformed, Message, Protocol, RipEntry, Role,
    SapEntry, ServiceType, UpdateHeader,
};
use crate::link::Datagram;

impl<'a> Message<'a> {
    pub(crate) fn from_datagram(protocol: Protocol, datagram: &Datagram<'a>) -> Self {
        let mut message = Self::decode_start(protocol, datagram.payload, datagram.envelope.missing);
        if let Some(length) = datagram.envelope.wrong_length {
            let field = if protocol.is_ipx() {
                "IPX length"
            } else {
                "UDP length"
            };
            let reason = format!("{length} does not fit the packet that carries it");
            message.malformed = Some(Malformed {
                field,
                offset: 0,
                reason,
            });
        }
        message
    }

    /// Decodes a payload whose last `missing` octets were not captured.
    pub(super) fn decode_start(protocol: Protocol, octets: &'a [u8], missing: usize) -> Self {
        let mut message = Self {
            protocol,
            octets,
            command: None,
            meaning: None,
            version: None,
            reserved: None,
            header: None,
            auth: None,
            query: None,
            entries: None,
            malformed: None,
            missing,
        };
        if let Err(nom::Err::Error(fault) | nom::Err::Failure(fault)) = message.parse(octets) {
            let (field, remaining, reason) = match fault {
                Unparsed::Short { .. } if missing > 0 => return message,
                Unparsed::Short { field, remaining } => {
                    (field, remaining, "the packet ends inside it".into())
                }
                Unparsed::Invalid {
                    field,
                    remaining,
                    reason,
                } => (field, remaining, reason),
            };
            message.malformed = Some(Malformed {
                field,
                offset: octets.len() - remaining,
                reason,
            });
        }
        message
    }

    /// Fills in each field as it is read, so that a fault loses nothing before it.
    fn parse(&mut self, input: &'a [u8]) -> Parsed<'a, ()> {
        let (input, ()) = if self.protocol.is_ipx() {
            self.parse_operation(input)?
        } else {
            self.parse_command(input)?
        };
        let Some((dialect, role)) = self.meaning else {
            return Ok((input, ()));
        };
        let (input, ()) = self.parse_header(input, dialect, role)?;
        match (self.protocol, dialect, role) {
            (_, _, Role::Obsolete) => self.parse_entries(&[], 0)?,
            (Protocol::IpxSap, Dialect::Plain, Role::Request) => {
                self.query = Some(ServiceType(field("service type", input, be_u16)?.1));
                self.parse_entries(&[], 0)?
            }
            (Protocol::Rip, ..) if auth::starts(input) => self.parse_authenticated(input)?,
            _ => self.parse_entries(input, input.len() + self.missing)?,
        };
        if let Some(Header::Update(UpdateHeader {
            flush: flush @ 2.., ..
        })) = self.numbered_header()
        {
            let flush_octet = &self.octets[self.octets.len() - input.len() - 3..];
            return Err(Unparsed::invalid(
                "flush",
                flush_octet,
                format!("{flush} is neither 0 nor 1"),
            ));
        }
        Ok((&[], ()))
    }

    fn parse_command(&mut self, input: &'a [u8]) -> Parsed<'a, ()> {
        let (at_version, command) = field("command", input, be_u8)?;
        self.set_command(command.into());
        let (input, version) = field("version", at_version, be_u8)?;
        self.version = Some(version);
        if version == 0 {
            // RFC 1058 section 3.4: its layout depended on the machine, so nothing more can be read.
            self.meaning = None;
            return Err(Unparsed::invalid(
                "version",
                at_version,
                "there is no version 0",
            ));
        }
        let (input, reserved) = field("header", input, be_u16)?;
        self.reserved = Some(reserved);
        Ok((input, ()))
    }

    fn parse_operation(&mut self, input: &'a [u8]) -> Parsed<'a, ()> {
        let (input, operation) = field("operation", input, be_u16)?;
        self.set_command(operation);
        Ok((input, ()))
    }

    fn set_command(&mut self, code: u16) {
        self.command = Some(Command(code));
        self.meaning = Command(code).meaning(self.protocol);
    }

    fn parse_header(&mut self, input: &'a [u8], dialect: Dialect, role: Role) -> Parsed<'a, ()> {
        let starts_auth = |input| self.protocol == Protocol::Rip && auth::starts_known(input);
        let parse = match (dialect, role) {
            (Dialect::Plain, _) => return Ok((input, ())),
            // RFC 1582 section 4 only recommends the header in a request, and only for RIPv2.
            (Dialect::Demand, Role::Request) => {
                let has_room =
                    (input.len() + self.missing) % Entry::len(self.protocol) == Header::LEN;
                if starts_auth(input)
                    || !has_room && !input.get(Header::LEN..).is_some_and(starts_auth)
                {
                    return Ok((input, ()));
                }
                FragmentHeader::parse
            }
            _ if starts_auth(input) && input.len() >= RipEntry::LEN => {
                return Err(Unparsed::invalid(
                    "authentication",
                    input,
                    "it must follow the sequence number's header",
                ));
            }
            (Dialect::Demand, _) => FragmentHeader::parse,
            (Dialect::Triggered, _) => UpdateHeader::parse,
        };
        let (input, header) = parse(input)?;
        self.header = Some(header);
        Ok((input, ()))
    }

    fn parse_authenticated(&mut self, at_auth: &'a [u8]) -> Parsed<'a, ()> {
        let (input, auth) = Auth::parse(at_auth)?;
        self.auth = Some(auth);
        match auth {
            Auth::Cryptographic(auth) => self.parse_signed(input, auth)?,
            _ => self.parse_entries(input, input.len() + self.missing)?,
        };
        match self.version {
            Some(1) => Err(Unparsed::invalid(
                "authentication",
                at_auth,
                "version 1 has none",
            )),
            _ => Ok((&[], ())),
        }
    }

    /// The entries, and the trailer where the packet length says that they end.
    fn parse_signed(&mut self, input: &'a [u8], auth: auth::Cryptographic<'a>) -> Parsed<'a, ()> {
        let start = self.octets.len() - input.len();
        let stated = usize::from(auth.packet_len)
            .checked_sub(start)
            .filter(|&len| {
                len % RipEntry::LEN == 0
                    && match input.get(len..len + TRAILER_START.len()) {
                        Some(trailer_start) => trailer_start == TRAILER_START,
                        None => len + TRAILER_START.len() <= input.len() + self.missing,
                    }
            });
        let Some(len) = stated else {
            let routes = input
                .chunks_exact(RipEntry::LEN)
                .take_while(|slot| !auth::starts(slot))
                .count();
            self.parse_entries(input, routes * RipEntry::LEN)?;
            let reason = format!("there is no trailer at offset {}", auth.packet_len);
            return Err(Unparsed::invalid(
                "authentication packet length",
                &self.octets[start - 16..],
                reason,
            ));
        };
        let (trailer, ()) = self.parse_entries(input, len)?;
        let digest = trailer
            .get(TRAILER_START.len()..)
            .filter(|_| self.missing == 0)
            .unwrap_or_default();
        let data_len = usize::from(auth.data_len);
        let is_md5_with_its_start = (data_len, digest.len()) == (20, 16);
        let digest = if is_md5_with_its_start {
            Some(digest)
        } else {
            digest.get(..data_len.max(1))
        };
        let digest = digest.ok_or_else(|| Unparsed::short("authentication trailer", trailer))?;
        self.auth = Some(Auth::Cryptographic(auth::Cryptographic {
            digest: Some(digest),
            ..auth
        }));
        Ok((&[], ()))
    }

    /// Entries that were sent in `declared` octets, of which `input` may hold fewer.
    fn parse_entries(&mut self, input: &'a [u8], declared: usize) -> Parsed<'a, ()> {
        let is_wide = (self.protocol, self.meaning)
            == (Protocol::IpxSap, Some((Dialect::Demand, Role::Response)))
            && !declared.is_multiple_of(SapEntry::LEN)
            && declared.is_multiple_of(SapEntry::WIDE_LEN);
        let len = if is_wide {
            SapEntry::WIDE_LEN
        } else {
            Entry::len(self.protocol)
        };
        let (body, rest) = input.split_at(declared.min(input.len()));
        if self.protocol == Protocol::Rip
            && !body.len().is_multiple_of(len)
            && let Some(offset) = (0..body.len())
                .step_by(4)
                .find(|&offset| auth::starts_known(&body[offset..]))
        {
            // Off the entries' grid, a password would be shown as addresses.
            self.entries = Some(Entries {
                protocol: self.protocol,
                slots: body[..offset].chunks_exact(len),
            });
            return Err(Unparsed::invalid(
                "authentication",
                &input[offset..],
                "only the first entry may hold it",
            ));
        }
        let slots = body.chunks_exact(len);
        let after_slots = &input[body.len() - slots.remainder().len()..];
        let is_cut = !slots.remainder().is_empty();
        self.entries = Some(Entries {
            protocol: self.protocol,
            slots: slots.clone(),
        });
        if self.protocol == Protocol::Rip
            && let Some(index) = slots.into_iter().position(auth::starts)
        {
            return Err(Unparsed::invalid(
                "authentication",
                &input[index * len..],
                "only the first entry may hold it",
            ));
        }
        if is_cut {
            Err(Unparsed::short("entry", after_slots))
        } else {
            Ok((rest, ()))
        }
    }
}
