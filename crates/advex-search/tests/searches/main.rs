//! Each search against a brute force. They are one program, which is quicker to build and keeps every core busy.

mod attack;
mod defend;
mod design;
#[path = "../support/enumeration.rs"]
mod enumeration;
mod exact;
mod prove;
mod pruning;
#[path = "../support/random.rs"]
mod random;
mod sand;
mod saving;
mod sharpen;
mod shorten;
mod solve;
