//! The tracker, as send and expect. The stories are explained in `crate::testing`.

mod demand;
mod limits;
mod pairing;
mod table;
mod triggered;
