//! The built program, run as a user would run it.

mod circuits;
mod compile;
mod decode;
mod devices;
mod files;
mod html;
mod manual;
mod noise;
mod outputs;
mod pipeline;
mod services;
mod solve;
mod study;
mod summary;
mod support;
mod usage;
mod verify;
