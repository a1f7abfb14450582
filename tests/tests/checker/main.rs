//! End-to-end tests of `checker` and `minicheck`, on data that the tests make.

mod archive;
mod audit;
mod certificates;
mod claim;
mod combine;
mod compressed;
mod counts;
mod faults;
mod folders;
mod frozen;
mod interop;
mod keys;
mod lab;
mod lanes;
mod outputs;
mod reader;
mod rectangles;
mod resume;
mod signing;
mod single;
mod solver;
mod verify;
mod windows;
