//! Inspects, converts, refines, measures and draws lists of roots of the Mandelbrot polynomials.
