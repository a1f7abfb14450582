//! End-to-end tests of `checker` and `minicheck`, on data that the tests make.

mod archive;
mod audit;
mod certificates;
mod combine;
mod faults;
mod frozen;
mod interop;
mod lab;
mod reader;
mod resume;
mod signing;
mod solver;
mod verify;
