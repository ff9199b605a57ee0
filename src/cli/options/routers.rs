//! `--name`, and `--peer`, which takes those names.

use clap::error::ErrorKind;
use clap::{ArgMatches, Command, FromArgMatches};
use unicode_normalization::UnicodeNormalization;

use crate::cli::settings::in_force::InForce;
use crate::limits;
use crate::link::{Address, Names};
use crate::output::values::strings::printable;
use crate::words::nearest_name;

const NAME_FORM: &str = "write a name and its addresses, as in hub=192.0.2.1,192.0.2.5";

/// The two options, once each name in `--peer` has become its addresses.
pub(crate) struct RouterOptions {
    pub names: Names,
    pub peers: Vec<Address>,
}

#[derive(clap::Args)]
struct Typed {
    /// Call these addresses one router, by this name; repeat for more routers
    #[arg(long = "name", value_name = "NAME=ADDR,...", value_parser = named_router, help_heading = "Input")]
    names: Vec<NamedRouter>,

    /// Keep only this router's sessions: an address, or a name from --name
    #[arg(
        long = "peer",
        value_name = "ROUTER",
        value_delimiter = ',',
        help_heading = "Input"
    )]
    peers: Vec<String>,
}

#[derive(Clone)]
struct NamedRouter {
    name: String,
    addresses: Vec<Address>,
}

fn named_router(text: &str) -> Result<NamedRouter, String> {
    let (name, addresses) = text.rsplit_once('=').ok_or(NAME_FORM)?;
    let addresses = addresses.split(',').map(|text| router_address(text.trim()));
    Ok(NamedRouter {
        name: router_name(name.trim())?,
        addresses: addresses.collect::<Result<_, _>>()?,
    })
}

/// The one spelling of a name. An accent may be typed in two ways, and whatever could steer a terminal is spelled out.
pub(crate) fn spelling(name: &str) -> String {
    printable(name).nfc().collect()
}

/// Checks a name, and gives its spelling.
pub(crate) fn router_name(name: &str) -> Result<String, String> {
    let most = limits::NAME_CHARACTERS;
    if name.is_empty() {
        Err(NAME_FORM.into())
    } else if Address::parse(name).is_ok() {
        Err(format!("an address cannot be a name; {NAME_FORM}"))
    } else if name.contains(',') {
        Err("a name cannot have a comma; give each router a --name of its own".into())
    } else if name.chars().count() > most {
        Err(format!("a name may have {most} characters; shorten it"))
    } else {
        Ok(spelling(name))
    }
}

pub(crate) fn router_address(text: &str) -> Result<Address, String> {
    let address = Address::parse(text)
        .map_err(|remedy| format!("`{}` is no address; {remedy}", printable(text)))?;
    if address.is_group() {
        return Err(format!(
            "{address:#} is a group, and not one router's address"
        ));
    }
    Ok(address)
}

/// The addresses that one value of `--peer` stands for.
pub(crate) fn peer_addresses(peer: &str, names: &Names) -> Result<Vec<Address>, String> {
    let peer = spelling(peer.trim());
    let named = names.addresses_of(&peer);
    if !named.is_empty() {
        return Ok(named);
    }
    let address = Address::parse(&peer).map_err(|remedy| {
        match nearest_name(&peer, names.iter().map(|(_, name)| name)) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => format!("{remedy}, or a name that --name gives"),
        }
    })?;
    Ok(vec![address])
}

/// The names that `--name` gives, in a command that may have no such flag.
pub(crate) fn names_of_flags(matches: &ArgMatches) -> Names {
    let mut names = Names::default();
    let routers = matches.try_get_many::<NamedRouter>("names").ok().flatten();
    for router in routers.into_iter().flatten() {
        // `RouterOptions` reports an address that is named twice.
        let _ = names.add(&router.name, &router.addresses);
    }
    names
}

impl RouterOptions {
    fn new(typed: &Typed, mut names: Names) -> Result<Self, String> {
        for router in &typed.names {
            let added = names.add(&router.name, &router.addresses);
            added.map_err(|twice| twice.to_string())?;
        }
        let mut peers = Vec::new();
        for peer in &typed.peers {
            let addresses = peer_addresses(peer, &names).map_err(|remedy| {
                format!(
                    "invalid value '{}' for '--peer <ROUTER>': {remedy}",
                    spelling(peer.trim())
                )
            });
            peers.extend(addresses?);
        }
        Ok(Self { names, peers })
    }
}

impl FromArgMatches for RouterOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Self::new(
            &Typed::from_arg_matches(matches)?,
            InForce::of(matches).names,
        )
        .map_err(|message| clap::Error::raw(ErrorKind::ValueValidation, message))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl clap::Args for RouterOptions {
    fn augment_args(command: Command) -> Command {
        Typed::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Typed::augment_args_for_update(command)
    }
}
