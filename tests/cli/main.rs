//! The built program, run as a user would run it.

#![allow(dead_code)]

mod circuits;
mod compile;
mod decode;
mod devices;
mod files;
mod html;
mod services;
mod study;
mod support;
mod verify;
