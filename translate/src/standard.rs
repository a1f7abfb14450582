// The signatures of what `specs/coq/Rust.v` defines. The translator reads this file; the compiler
// does not. `Int` is any integer type and `List` any sequence. T, U and E are any types.

fn Some(x: T) -> Option<T> {}
const None: Option<T> = _;
fn Ok(x: T) -> Result<T, E> {}
fn Err(x: E) -> Result<T, E> {}
const PhantomData: () = _;

impl Int {
    fn min(self, b: Self) -> Self {}
    fn max(self, b: Self) -> Self {}
    fn pow(self, exponent: u32) -> Self {}
    fn is_multiple_of(self, b: Self) -> bool {}
}

impl u32 {
    fn saturating_add(self, b: u32) -> u32 {}
    fn saturating_sub(self, b: u32) -> u32 {}
}

impl u128 {
    const MAX: u128 = _;
    fn from(x: Int) -> u128 {}
    fn abs_diff(self, b: u128) -> u128 {}
    fn saturating_sub(self, b: u128) -> u128 {}
    fn saturating_mul(self, b: u128) -> u128 {}
}

impl i128 {
    const MIN: i128 = _;
    fn wrapping_add_unsigned(self, b: u128) -> i128 {}
}

impl Option<T> {
    fn map_or(self, default: U, f: fn(T) -> U) -> U {}
}

impl List<T> {
    fn new() -> List<T> {}
    fn iter(self) -> Self {}
    fn collect(self) -> Self {}
    fn len(self) -> usize {}
    fn sum(self) -> T {}
    fn map(self, f: fn(T) -> U) -> List<U> {}
    fn filter(self, f: fn(T) -> bool) -> Self {}
    fn enumerate(self) -> List<(usize, T)> {}
    fn partition_point(self, f: fn(T) -> bool) -> usize {}
    fn range(self, range: RangeFrom) -> Self {}
    fn drain(&mut self, range: RangeTo) {}
    fn push_back(&mut self, x: T) {}
    fn sort_by_key(&mut self, key: fn(T) -> U) {}
}
