//! Every method of antenna placement against enumeration, on seeded small problems.

mod approximate;
mod exact;
mod problems;
mod studies;
mod thesis;
