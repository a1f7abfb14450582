// The signatures of what is defined by hand in Coq. The translator reads this file; the compiler
// does not. `Int` is any integer type and `List` any sequence. T, U and E are any types.

// Rust.v

fn Some(x: T) -> Option<T> {}
const None: Option<T> = _;
fn Ok(x: T) -> Result<T, E> {}
fn Err(x: E) -> Result<T, E> {}
const PhantomData: () = _;
fn Bound(x: T) -> T {}
fn black_box(x: T) -> T {}

impl Int {
    fn min(self, b: Self) -> Self {}
    fn max(self, b: Self) -> Self {}
    fn strict_add(self, b: Self) -> Self {}
    fn strict_sub(self, b: Self) -> Self {}
    fn strict_mul(self, b: Self) -> Self {}
    fn strict_neg(self) -> Self {}
    fn strict_pow(self, exponent: u32) -> Self {}
    fn strict_shr(self, bits: u32) -> Self {}
    fn clamp(self, low: Self, high: Self) -> Self {}
    fn is_multiple_of(self, b: Self) -> bool {}
    fn as_i32(self) -> i32 {}
    fn as_i64(self) -> i64 {}
    fn as_u32(self) -> u32 {}
    fn as_u64(self) -> u64 {}
}

impl Integer {
    fn from(x: Int) -> Integer {}
    fn shl(self, bits: u32) -> Integer {}
    fn unwrapped_as(self) -> u64 {}
    fn as_abs(self) -> Integer {}
    fn to_u128_wrapping(self) -> u128 {}
}

impl u64 {
    fn from(x: bool) -> u64 {}
    fn shl(self, bits: u32) -> u64 {}
}

impl i64 {
    fn from(x: u32) -> i64 {}
}

impl u32 {
    fn from(x: bool) -> u32 {}
    fn as_usize(self) -> usize {}
    fn not(self) -> u32 {}
    fn strict_shl(self, bits: u32) -> u32 {}
    fn checked_add(self, b: u32) -> Option<u32> {}
    fn saturating_add(self, b: u32) -> u32 {}
    fn saturating_sub(self, b: u32) -> u32 {}
}

impl u128 {
    const MAX: u128 = _;
    fn from(x: Int) -> u128 {}
    fn from_le_bytes(bytes: List<u8>) -> u128 {}
    fn abs_diff(self, b: u128) -> u128 {}
    fn saturating_sub(self, b: u128) -> u128 {}
    fn saturating_add(self, b: u128) -> u128 {}
    fn saturating_mul(self, b: u128) -> u128 {}
}

impl i128 {
    const MIN: i128 = _;
    fn wrapping_add_unsigned(self, b: u128) -> i128 {}
}

impl Option<T> {
    fn map(self, f: fn(T) -> U) -> Option<U> {}
    fn map_or(self, default: U, f: fn(T) -> U) -> U {}
    fn is_some(self) -> bool {}
}

impl Result<T, E> {
    fn is_ok(self) -> bool {}
    fn map_err(self, f: fn(E) -> U) -> Result<T, U> {}
    fn and(self, next: Result<U, E>) -> Result<U, E> {}
}

impl List<T> {
    fn new() -> List<T> {}
    fn iter(self) -> Self {}
    fn each_ref(self) -> Self {}
    fn collect(self) -> Self {}
    fn len(self) -> usize {}
    fn starts_with(self, start: Self) -> bool {}
    fn sum(self) -> T {}
    fn map(self, f: fn(T) -> U) -> List<U> {}
    fn filter(self, f: fn(T) -> bool) -> Self {}
    fn fold(self, start: U, f: fn(U, T) -> U) -> U {}
    fn all(self, f: fn(T) -> bool) -> bool {}
    fn any(self, f: fn(T) -> bool) -> bool {}
    fn chunks(self, size: usize) -> List<Self> {}
    fn enumerate(self) -> List<(usize, T)> {}
    fn partition_point(self, f: fn(T) -> bool) -> usize {}
    fn range(self, range: RangeFrom) -> Self {}
    fn drain(&mut self, range: RangeTo) -> Self {}
    fn copy_from_slice(&mut self, range: RangeTo, from: Self) {}
    fn retain(&mut self, f: fn(T) -> bool) {}
    fn extend(&mut self, more: Self) {}
    fn push(&mut self, x: T) {}
    fn push_back(&mut self, x: T) {}
    fn sort_by_key(&mut self, key: fn(T) -> U) {}
}

// Numbers/Binary64.v

impl Int {
    fn as_f64(self) -> f64 {}
}

impl f64 {
    fn from(x: u8) -> f64 {}
    fn from_bits(bits: u64) -> f64 {}
    fn neg(self) -> f64 {}
    fn add(self, b: f64) -> f64 {}
    fn sub(self, b: f64) -> f64 {}
    fn mul(self, b: f64) -> f64 {}
    fn mul_add(self, b: f64, c: f64) -> f64 {}
    fn sqrt(self) -> f64 {}
    fn is_finite(self) -> bool {}
    fn gt(self, b: f64) -> bool {}
}

const N: usize = _;
struct Lanes(List<f64>);

impl Lanes {
    fn each(lane: fn(usize) -> f64) -> Lanes {}
}

// Only assertions call these, so Coq needs no meaning for them.

fn exp_min() -> i32 {}
fn exp_max() -> i32 {}

// Numbers/Rug.v

impl Exact {
    fn add(a: Float, b: Float) -> Exact {}
    fn sub(a: Float, b: Float) -> Exact {}
    fn mul(a: Float, b: Float) -> Exact {}
}

impl Float {
    fn new(bits: u32) -> Float {}
    fn with_val(bits: u32, x: Exact) -> Float {}
    fn prec(self) -> u32 {}
    fn add(self, b: Float) -> Float {}
    fn sub(self, b: Float) -> Float {}
    fn mul(self, b: Float) -> Float {}
    fn shl(self, bits: i32) -> Float {}
    fn shr(self, bits: u32) -> Float {}
    fn square(self) -> Float {}
    fn sqrt_mut(&mut self) {}
    fn is_finite(self) -> bool {}
    fn gt(self, b: Float) -> bool {}
}

impl Real {
    fn new(bits: u32, x: Exact) -> Real {}
    fn get(self) -> Float {}
    fn changed(self, operation: fn(&mut Float)) -> Real {}
}
