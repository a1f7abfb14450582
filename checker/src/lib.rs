//! Proves lists of roots of the Mandelbrot polynomials, and signs a report.
