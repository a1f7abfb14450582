//! Finds every root of a Mandelbrot polynomial, with a certificate for each.
