//! Where users and receivers are.

/// The Earth's mean radius in metres.
const EARTH: f64 = 6_371_008.8;

/// A place.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Position {
    /// On a plane.
    Plane {
        /// Metres east.
        x: f64,
        /// Metres north.
        y: f64,
    },
    /// On the Earth.
    Globe {
        /// Degrees north.
        lat: f64,
        /// Degrees east.
        lon: f64,
    },
}

impl Position {
    /// The distance in metres, or `None` between a plane and the globe.
    pub(crate) fn distance(self, other: Self) -> Option<f64> {
        match (self, other) {
            (Self::Plane { x, y }, Self::Plane { x: u, y: v }) => Some(libm::hypot(x - u, y - v)),
            (Self::Globe { lat, lon }, Self::Globe { lat: north, lon: east }) => {
                let haversine = |degrees: f64| {
                    let sine = libm::sin(degrees.to_radians() / 2.0);
                    sine * sine
                };
                let parallels = libm::cos(lat.to_radians()) * libm::cos(north.to_radians());
                let angle = haversine(lat - north) + parallels * haversine(lon - east);
                Some(2.0 * EARTH * libm::asin(angle.sqrt().min(1.0)))
            }
            _ => None,
        }
    }

    /// Metres east and north on a map. On the globe they count from `origin`.
    #[doc(hidden)]
    pub fn on_map(self, origin: Self) -> (f64, f64) {
        match (self, origin) {
            (Self::Plane { x, y }, _) => (x, y),
            (Self::Globe { lat, lon }, Self::Globe { lat: north, lon: east }) => {
                let across = ((lon - east + 180.0).rem_euclid(360.0) - 180.0).to_radians();
                let up = (lat - north).to_radians();
                (EARTH * across * north.to_radians().cos(), EARTH * up)
            }
            (Self::Globe { .. }, Self::Plane { .. }) => (0.0, 0.0),
        }
    }

    /// What keeps it from being a place, if anything.
    pub(crate) fn fault(self) -> Option<&'static str> {
        match self {
            Self::Plane { x, y } if x.abs() <= 1e12 && y.abs() <= 1e12 => None,
            Self::Plane { .. } => Some("x and y must be metres, within 1e12 of zero"),
            Self::Globe { lat, lon } if lat.abs() <= 90.0 && lon.abs() <= 360.0 => None,
            Self::Globe { .. } => Some("lat must be within 90 degrees of zero, and lon within 360"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_globe_is_measured_in_metres_across_the_date_line() {
        let [west, east] = [179.995, -179.995].map(|lon| Position::Globe { lat: 60.0, lon });
        assert!((west.distance(east).unwrap() - 555.98).abs() < 0.01);
        assert!((east.on_map(west).0 - 555.98).abs() < 0.01);
        assert_eq!(west.distance(Position::Plane { x: 0.0, y: 0.0 }), None);
    }
}
