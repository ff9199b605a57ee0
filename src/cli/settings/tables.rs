//! `[names]`, `[[accept]]` and `[[expect]]`.

use std::net::IpAddr;

use clap::Command;
use ipnet::IpNet;

use super::document::{Entry, suggestion};
use super::flags;
use crate::audit::{Accept, Cause, Expectation, StatedRouter, Wanted};
use crate::cli::options::routers::{router_address, router_name, spelling};
use crate::cli::options::text_file::NOT_TEXT;
use crate::cli::options::values::rule;
use crate::link::{Address, Names};
use crate::output::values::strings::printable;
use crate::wire::{Destination, Metric};

pub(super) const ACCEPT_KEYS: [&str; 5] = ["rule", "peer", "cause", "destination", "reason"];
pub(super) const EXPECT_KEYS: [&str; 3] = ["at", "has", "lacks"];
pub(super) const ROUTE_KEYS: [&str; 3] = ["destination", "metric", "via"];

const MISPLACED: &str =
    "is a setting, but belongs to the table above it here; move it to the top of the file";

/// Reads the tables that name routers.
pub(super) struct Tables<'a> {
    program: &'a Command,
    of_flags: Names,
    of_file: Names,
}

impl<'a> Tables<'a> {
    pub(super) fn new(program: &'a Command, of_flags: Names) -> Self {
        Self {
            program,
            of_flags,
            of_file: Names::default(),
        }
    }

    /// `--name` wins, both for a name and for an address.
    pub(super) fn names(&self) -> Names {
        let mut names = self.of_flags.clone();
        for (address, name) in self.of_file.iter() {
            if self.of_flags.addresses_of(name).is_empty() {
                // The only error is that a flag has named the address.
                let _ = names.add(name, &[address]);
            }
        }
        names
    }

    pub(super) fn add_names(&mut self, table: &Entry<'_>) -> anyhow::Result<()> {
        let form = "its addresses, as in [\"192.0.2.1\", \"192.0.2.5\"]";
        for entry in table.table("[names], and below it hub = [\"192.0.2.1\"]")? {
            if entry.key.contains(char::REPLACEMENT_CHARACTER) {
                return Err(entry.mistake(NOT_TEXT));
            }
            if entry.value.is_table() {
                return Err(entry.mistake(
                    "a name with a dot needs quotes, as in \"hub.example\" = [\"192.0.2.1\"]",
                ));
            }
            let name = router_name(entry.key.trim()).map_err(|remedy| entry.mistake(remedy))?;
            let items = entry.items();
            if items.is_empty() {
                return Err(entry.mistake(format_args!("`{name}` is empty; write {form}")));
            }
            for item in items {
                let address = item
                    .text(form)
                    .and_then(|text| router_address(text).map_err(|remedy| item.mistake(remedy)));
                let address = address.map_err(|error| self.misplaced(&entry).unwrap_or(error))?;
                let added = self.of_file.add(&name, &[address]);
                added.map_err(|twice| item.mistake(twice))?;
            }
        }
        Ok(())
    }

    pub(super) fn accept(&self, table: &Entry<'_>) -> anyhow::Result<Accept> {
        let [name, peer, cause, destinations, reason] =
            self.keys(table, "[[accept]]", ACCEPT_KEYS)?;
        let lack = |line| table.mistake(format_args!("this [[accept]] is incomplete; add {line}"));
        let name = name.ok_or_else(|| lack("its rule, as in rule = \"missing-ack\""))?;
        let text = name.text("one rule's name, in quotes")?;
        let rule = rule(text).map_err(|remedy| name.invalid(text, remedy))?;
        if rule.name == "unused-accept" {
            return Err(name.invalid(text, "to turn that rule off, add it to `ignore`"));
        }
        let reason = reason.ok_or_else(|| lack("its reason, as in reason = \"Ticket 412\""))?;
        let reason = reason.word("why it is accepted, in quotes")?;
        let items = destinations.map(|entry| entry.items());
        if let Some(entry) = destinations.filter(|_| items.as_ref().is_some_and(Vec::is_empty)) {
            return Err(entry.mistake("`destination` is empty; to accept any, leave it out"));
        }
        Ok(Accept {
            rule,
            peer: peer.map(|peer| self.router(&peer)).transpose()?,
            cause: cause.as_ref().map(cause_of).transpose()?,
            destinations: items
                .iter()
                .flatten()
                .map(destination)
                .collect::<Result<_, _>>()?,
            reason: printable(&Vec::from_iter(reason.split_whitespace()).join(" ")).into_owned(),
            line: table.line(),
        })
    }

    pub(super) fn expectations(&self, table: &Entry<'_>) -> anyhow::Result<Vec<Expectation>> {
        let [at, has, lacks] = self.keys(table, "[[expect]]", EXPECT_KEYS)?;
        let lack = |line| table.mistake(format_args!("this [[expect]] is incomplete; add {line}"));
        let at = self.router(&at.ok_or_else(|| lack("its router, as in at = \"192.0.2.2\""))?)?;
        let mut expectations = Vec::new();
        let mut add = |item: &Entry<'_>, destination, wanted| {
            expectations.push(Expectation {
                at: at.clone(),
                destination,
                wanted,
                line: item.line(),
            });
        };
        let mut had = foldhash::HashSet::default();
        for item in has.iter().flat_map(Entry::items) {
            let (destination, wanted) = self.route(&item)?;
            had.insert(destination.clone());
            add(&item, destination, wanted);
        }
        for item in lacks.iter().flat_map(Entry::items) {
            let destination = destination(&item)?;
            if had.contains(&destination) {
                return Err(item.mistake(format_args!(
                    "{destination} is in both `has` and `lacks`; remove one"
                )));
            }
            add(&item, destination, Wanted::Lacks);
        }
        if expectations.is_empty() {
            return Err(lack(
                "a route to `has` or `lacks`, as in has = [\"10.1.0.0/24\"]",
            ));
        }
        Ok(expectations)
    }

    /// One item of `has`.
    fn route(&self, item: &Entry<'_>) -> anyhow::Result<(Destination, Wanted)> {
        let [to, metric, via] = match item.value.is_table() {
            true => self.keys(item, "a route", ROUTE_KEYS)?,
            false => [Some(*item), None, None],
        };
        let to = to.ok_or_else(|| {
            item.mistake("this route is incomplete; add destination = \"10.1.0.0/24\", for example")
        })?;
        let wanted = Wanted::Has {
            metric: metric.as_ref().map(metric_of).transpose()?,
            via: via.map(|via| self.router(&via)).transpose()?,
        };
        Ok((destination(&to)?, wanted))
    }

    /// A table's entries, in the order of `keys`. It may have no others.
    fn keys<'d, const N: usize>(
        &self,
        table: &Entry<'d>,
        title: &str,
        keys: [&str; N],
    ) -> anyhow::Result<[Option<Entry<'d>>; N]> {
        let entries = table.table(&format!("{title}, and its keys below it"))?;
        if let Some(entry) = entries.iter().find(|entry| !keys.contains(&entry.key)) {
            let otherwise = format!("it takes {}", keys.join(", "));
            let unknown = || entry.unknown(&format!("in {title}"), &keys, &otherwise);
            return Err(self.misplaced(entry).unwrap_or_else(unknown));
        }
        Ok(keys.map(|key| entries.iter().find(|entry| entry.key == key).copied()))
    }

    /// In TOML, a setting that is added at the end of the file falls into the last table.
    fn misplaced(&self, entry: &Entry<'_>) -> Option<anyhow::Error> {
        let key = entry.key;
        if key == "key" {
            let remedy = flags::refusal_of(self.program, key)?;
            return Some(entry.mistake(format_args!("`key` is not a setting; {remedy}")));
        }
        let settings = flags::of_any_top(self.program);
        let is_setting = key != "peer" && settings.iter().any(|setting| setting.name == key);
        is_setting.then(|| entry.mistake(format_args!("`{key}` {MISPLACED}")))
    }

    fn router(&self, entry: &Entry<'_>) -> anyhow::Result<StatedRouter> {
        let text = entry.text("one router's name or address, in quotes")?;
        let label = spelling(text);
        let all = [&self.of_flags, &self.of_file];
        let mut named = all.iter().map(|names| names.addresses_of(&label));
        if let Some(addresses) = named.find(|addresses| !addresses.is_empty()) {
            return Ok(StatedRouter { label, addresses });
        }
        if Address::parse(text).is_err() {
            let known = all.iter().flat_map(|names| names.iter());
            let nearest = suggestion(text, known.map(|(_, name)| name));
            let remedy = nearest
                .as_deref()
                .unwrap_or("write an address, or add the name to [names]");
            return Err(entry.invalid(text, format_args!("no router has that name; {remedy}")));
        }
        let address = router_address(text).map_err(|remedy| entry.mistake(remedy))?;
        let name = all.iter().find_map(|names| names.name_of(address));
        Ok(StatedRouter {
            label: name.map_or(label, String::from),
            addresses: vec![address],
        })
    }
}

fn cause_of(entry: &Entry<'_>) -> anyhow::Result<&'static Cause> {
    let text = entry.text("one cause, in quotes")?;
    Cause::ALL
        .into_iter()
        .find(|cause| cause.code == text)
        .ok_or_else(|| {
            let nearest = suggestion(text, Cause::ALL.iter().map(|cause| cause.code));
            let remedy = nearest
                .as_deref()
                .unwrap_or("`trig-rip explain` lists them");
            entry.invalid(text, format_args!("there is no such cause; {remedy}"))
        })
}

fn metric_of(entry: &Entry<'_>) -> anyhow::Result<Metric> {
    let text = entry.word("a metric from 1 to 15")?;
    let metric = text
        .parse()
        .ok()
        .map(Metric)
        .filter(|metric| metric.is_reachable());
    metric.ok_or_else(|| entry.invalid(&text, "write 15 at most; a route at 16 belongs in `lacks`"))
}

/// A slip here would make `lacks` hold for the wrong reason, so nothing is guessed.
fn destination(entry: &Entry<'_>) -> anyhow::Result<Destination> {
    let text = entry.text("a destination in quotes, such as \"10.1.0.0/24\"")?;
    if let Ok(host) = text.parse::<IpAddr>() {
        let remedy = format!(
            "it has no prefix length; for that one host, write {}",
            IpNet::from(host)
        );
        return Err(entry.invalid(text, remedy));
    }
    if let Some(net) = text.parse::<IpNet>().ok().filter(|net| *net != net.trunc()) {
        let remedy = format!("it has host bits; did you mean `{}`?", net.trunc());
        return Err(entry.invalid(text, remedy));
    }
    Destination::parse(text).map_err(|remedy| entry.invalid(text, remedy))
}
