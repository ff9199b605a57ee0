//! The tracker, as send and expect. The stories are explained in `crate::testing`.

mod any_order;
mod demand;
mod limits;
mod order;
mod pairing;
mod plain;
mod table;
mod triggered;
