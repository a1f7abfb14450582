//! External angles: from an angle to the root that its ray leads to, and back (`docs/angles.md`).
//! Nothing here is proved.

mod angle;
mod kneading;
mod landing;
mod nearby;
mod ray;

pub use angle::Angle;
pub use landing::{Rays, land};
