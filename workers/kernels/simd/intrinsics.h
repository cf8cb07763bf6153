// The functions of intrinsics.ts, which documents them, on vectors of PSIGRID_LANES complex numbers.
// 4 is AVX-512 and 2 is AVX2. With 1 this is portable, for any processor that g++ or clang++ knows.
#pragma once
#include "language.h"
#if PSIGRID_LANES > 1
#include <immintrin.h>
#endif

namespace psigrid {

constexpr usize LANES = PSIGRID_LANES;
constexpr usize VECTOR = 16 * LANES;

typedef f64 Vector __attribute__((vector_size(16 * PSIGRID_LANES)));
typedef i64 Signed __attribute__((vector_size(16 * PSIGRID_LANES)));
typedef u64 Unsigned __attribute__((vector_size(16 * PSIGRID_LANES)));
typedef u32 Words __attribute__((vector_size(16 * PSIGRID_LANES)));
typedef f64 Point __attribute__((vector_size(16)));

// A list of f(0), f(1) and so on: one item for each point.
#if PSIGRID_LANES == 4
#define X86(name) _mm512_##name
#define EACH_POINT(f) f(0), f(1), f(2), f(3)
#elif PSIGRID_LANES == 2
#define X86(name) _mm256_##name
#define EACH_POINT(f) f(0), f(1)
#else
#define EACH_POINT(f) f(0)
#endif

// The indices count through a and then b.
#ifdef __clang__
#define SHUFFLE(Indices, a, b, f) __builtin_shufflevector(a, b, EACH_POINT(f))
#else
#define SHUFFLE(Indices, a, b, f) __builtin_shuffle(a, b, Indices{EACH_POINT(f)})
#endif

// Arithmetic and bits

#define UNARY(name, result) INLINE Vector name(Vector a) { return (Vector)(result); }
#define BINARY(name, result) INLINE Vector name(Vector a, Vector b) { return (Vector)(result); }

#define HALVES(p) re, im
INLINE Vector complex(f64 re, f64 im) { return Vector{EACH_POINT(HALVES)}; }
INLINE Vector both(f64 value) { return complex(value, value); }
INLINE f64 lowHalf(Vector a) { return a[0]; }
INLINE f64 highHalf(Vector a) { return a[1]; }

BINARY(add, a + b)
BINARY(sub, a - b)
BINARY(mul, a * b)
BINARY(div, a / b)
UNARY(neg, -a)
UNARY(absolute, (Unsigned)a & (~u64(0) >> 1))
BINARY(isLess, a < b)
BINARY(isAtMost, a <= b)
BINARY(isEqual, a == b)
BINARY(differs, a != b)
BINARY(bitAnd, (Unsigned)a & (Unsigned)b)
BINARY(bitOr, (Unsigned)a | (Unsigned)b)
BINARY(bitXor, (Unsigned)a ^ (Unsigned)b)
BINARY(andNot, (Unsigned)a & ~(Unsigned)b)
UNARY(bitNot, ~(Unsigned)a)
BINARY(addIntegers, (Unsigned)a + (Unsigned)b)
BINARY(subIntegers, (Unsigned)a - (Unsigned)b)
UNARY(doubleWords, (Words)a << 1)
INLINE Vector choose(Vector mask, Vector a, Vector b) { return bitOr(bitAnd(a, mask), andNot(b, mask)); }
INLINE Vector integers(i64 value) { return (Vector)(Signed{} + value); }
INLINE Vector shiftLeft(Vector a, i32 bits) { return (Vector)((Unsigned)a << bits); }
INLINE Vector shiftRight(Vector a, i32 bits) { return (Vector)((Unsigned)a >> bits); }
INLINE Vector shiftRightSigned(Vector a, i32 bits) { return (Vector)((Signed)a >> bits); }

#if PSIGRID_LANES == 4
// A fused product with 1 is exact, so these round as a plain sum does.
BINARY(subAdd, _mm512_fmaddsub_pd(a, both(1), b))
UNARY(wholeBelow, _mm512_roundscale_pd(a, _MM_FROUND_FLOOR))
INLINE bool isAnySet(Vector a) { return _mm512_test_epi64_mask((__m512i)a, (__m512i)a) != 0; }
BINARY(greaterWords, _mm512_max_epu32((__m512i)a, (__m512i)b))
#elif PSIGRID_LANES == 2
BINARY(subAdd, _mm256_addsub_pd(a, b))
UNARY(wholeBelow, _mm256_floor_pd(a))
INLINE bool isAnySet(Vector a) { return !_mm256_testz_si256((__m256i)a, (__m256i)a); }
BINARY(greaterWords, _mm256_max_epu32((__m256i)a, (__m256i)b))
#endif

#if PSIGRID_LANES > 1
BINARY(addSub, X86(fmsubadd_pd)(a, both(1), b))
UNARY(squareRoot, X86(sqrt_pd)(a))
BINARY(lesser, X86(min_pd)(b, a))
BINARY(greater, X86(max_pd)(b, a))
#else
BINARY(subAdd, a + bitXor(b, complex(-0.0, 0)))
BINARY(addSub, a - bitXor(b, complex(-0.0, 0)))
UNARY(squareRoot, complex(__builtin_sqrt(a[0]), __builtin_sqrt(a[1])))
UNARY(wholeBelow, complex(__builtin_floor(a[0]), __builtin_floor(a[1])))
BINARY(lesser, b < a ? b : a)
BINARY(greater, a < b ? b : a)
BINARY(greaterWords, (Words)a > (Words)b ? (Words)a : (Words)b)
INLINE bool isAnySet(Vector a) { return (((Unsigned)a)[0] | ((Unsigned)a)[1]) != 0; }
#endif

#define OFFSETS(p) 16 * p, 16 * p + 8
INLINE Vector keepUpTo(Vector a, usize bytes) {
  return USUALLY(bytes >= VECTOR) ? a : bitAnd(a, (Vector)(Signed{EACH_POINT(OFFSETS)} < (i64)bytes));
}

// Shuffles. Each macro gives the two numbers of point p of the result.

#define IN_B (2 * PSIGRID_LANES)
#define POINT_AT(p) 2 * (p), 2 * (p) + 1
#define SWAPPED(p) 2 * p + 1, 2 * p
#define LOW(p) 2 * p, IN_B + 2 * p
#define HIGH(p) 2 * p + 1, IN_B + 2 * p + 1
#define UPPER_WORDS(p) 4 * p + 1, 4 * p + 3, 2 * IN_B + 4 * p + 1, 2 * IN_B + 4 * p + 3
#define REALS(p) 4 * p, 4 * p + 2
#define IMAGINARIES(p) 4 * p + 1, 4 * p + 3
#define FIRST_POINTS(p) p, IN_B + p
#define SECOND_POINTS(p) PSIGRID_LANES + p, IN_B + PSIGRID_LANES + p
#define EVEN_POINTS(p) POINT_AT(2 * p)
#define ODD_POINTS(p) POINT_AT(2 * p + 1)
#define FIRST_MERGED(p) POINT_AT((p) / 2 + (p) % 2 * PSIGRID_LANES)
#define SECOND_MERGED(p) FIRST_MERGED(PSIGRID_LANES + p)
#define AFTER(p) POINT_AT(p + 1)
#define BEFORE(p) POINT_AT(PSIGRID_LANES + p - 1)
#define REVERSED(p) POINT_AT(PSIGRID_LANES - 1 - p)
#define DOUBLED(p) p, p

UNARY(swapLanes, SHUFFLE(Signed, a, a, SWAPPED))
BINARY(lowLanes, SHUFFLE(Signed, a, b, LOW))
BINARY(highLanes, SHUFFLE(Signed, a, b, HIGH))
BINARY(upperWords, SHUFFLE(Words, (Words)a, (Words)b, UPPER_WORDS))
BINARY(realsOf, SHUFFLE(Signed, a, b, REALS))
BINARY(imaginariesOf, SHUFFLE(Signed, a, b, IMAGINARIES))
BINARY(firstPoints, SHUFFLE(Signed, a, b, FIRST_POINTS))
BINARY(secondPoints, SHUFFLE(Signed, a, b, SECOND_POINTS))
BINARY(evenPoints, SHUFFLE(Signed, a, b, EVEN_POINTS))
BINARY(oddPoints, SHUFFLE(Signed, a, b, ODD_POINTS))
BINARY(firstMerged, SHUFFLE(Signed, a, b, FIRST_MERGED))
BINARY(secondMerged, SHUFFLE(Signed, a, b, SECOND_MERGED))
BINARY(pointsAfter, SHUFFLE(Signed, a, b, AFTER))
BINARY(pointsBefore, SHUFFLE(Signed, a, b, BEFORE))
UNARY(reversed, SHUFFLE(Signed, a, a, REVERSED))
UNARY(doubled, SHUFFLE(Signed, a, a, DOUBLED))

// Memory

INLINE Vector read(Memory memory, usize address) { return load<Vector>(memory, address); }
INLINE void write(Memory memory, usize address, Vector value) { store<Vector>(memory, address, value); }
INLINE Vector readReal(Memory memory, usize address) { return both(load<f64>(memory, address)); }
INLINE void prefetch(Memory memory, usize address) { __builtin_prefetch(memory + address); }

INLINE Vector readHalves(Memory memory, usize address, usize high) {
  return complex(load<f64>(memory, address), load<f64>(memory, high));
}

#if PSIGRID_LANES == 4

#define POINT_OF(a, lane) _mm512_extractf64x2_pd(a, lane)
INLINE Vector everywhere(Point point) { return _mm512_broadcast_f64x2(point); }
INLINE Vector readReals(Memory memory, usize address) {
  return doubled(_mm512_castpd256_pd512(_mm256_loadu_pd((f64 *)(memory + address))));
}
INLINE void writePart(f64 *target, Vector value, usize bytes) {
  _mm512_mask_storeu_pd(target, (1u << (bytes + 15) / 16 * 2) - 1, value);
}
INLINE Vector readAcross(Memory memory, usize address, usize stride) {
  Vector points = everywhere(load<Point>(memory, address));
  points = _mm512_insertf64x2(points, load<Point>(memory, address + stride), 1);
  points = _mm512_insertf64x2(points, load<Point>(memory, address + 2 * stride), 2);
  return _mm512_insertf64x2(points, load<Point>(memory, address + 3 * stride), 3);
}
INLINE void transposeSquare(Memory memory, usize address, usize stride, usize source, usize sourceStride) {
  const Vector a = read(memory, source), b = read(memory, source + sourceStride);
  const Vector c = read(memory, source + 2 * sourceStride), d = read(memory, source + 3 * sourceStride);
  const Vector upperEven = evenPoints(a, b), upperOdd = oddPoints(a, b);
  const Vector lowerEven = evenPoints(c, d), lowerOdd = oddPoints(c, d);
  write(memory, address, evenPoints(upperEven, lowerEven));
  write(memory, address + stride, evenPoints(upperOdd, lowerOdd));
  write(memory, address + 2 * stride, oddPoints(upperEven, lowerEven));
  write(memory, address + 3 * stride, oddPoints(upperOdd, lowerOdd));
}

#elif PSIGRID_LANES == 2

#define POINT_OF(a, lane) _mm256_extractf128_pd(a, lane)
INLINE Vector everywhere(Point point) { return _mm256_set_m128d(point, point); }
INLINE Vector readReals(Memory memory, usize address) {
  return doubled(_mm256_castpd128_pd256(load<Point>(memory, address)));
}
INLINE void writePart(f64 *target, Vector value, usize bytes) {
  if (bytes > 16) _mm256_storeu_pd(target, value);
  else _mm_storeu_pd(target, POINT_OF(value, 0));
}
INLINE Vector readAcross(Memory memory, usize address, usize stride) {
  return _mm256_set_m128d(load<Point>(memory, address + stride), load<Point>(memory, address));
}
INLINE void transposeSquare(Memory memory, usize address, usize stride, usize source, usize sourceStride) {
  const Vector a = read(memory, source), b = read(memory, source + sourceStride);
  write(memory, address, evenPoints(a, b));
  write(memory, address + stride, oddPoints(a, b));
}

#else

#define POINT_OF(a, lane) (a)
INLINE Vector everywhere(Point point) { return point; }
INLINE Vector readReals(Memory memory, usize address) { return readReal(memory, address); }
INLINE Vector readAcross(Memory memory, usize address, usize) { return read(memory, address); }
INLINE void transposeSquare(Memory memory, usize address, usize, usize source, usize) {
  write(memory, address, read(memory, source));
}

#endif

INLINE Vector readOne(Memory memory, usize address) { return everywhere(load<Point>(memory, address)); }
INLINE void writeOne(Memory memory, usize address, Vector value) { store<Point>(memory, address, POINT_OF(value, 0)); }

INLINE void writeAcross(Memory memory, usize address, usize stride, Vector value) {
#define WRITE_POINT(p) store<Point>(memory, address + p * stride, POINT_OF(value, p))
  EACH_POINT(WRITE_POINT);
}

#if PSIGRID_LANES > 1
INLINE void writeUpTo(Memory memory, usize address, Vector value, usize bytes) {
  if (USUALLY(bytes >= VECTOR)) write(memory, address, value);
  else writePart((f64 *)(memory + address), value, bytes);
}
INLINE Vector readRealParts(Memory memory, usize address) { return X86(movedup_pd)(read(memory, address)); }
INLINE Vector readImaginaryParts(Memory memory, usize address) {
  return highLanes(read(memory, address), read(memory, address));
}
#else
INLINE void writeUpTo(Memory memory, usize address, Vector value, usize) { write(memory, address, value); }
INLINE Vector readRealParts(Memory memory, usize address) { return readReal(memory, address); }
INLINE Vector readImaginaryParts(Memory memory, usize address) { return readReal(memory, address + 8); }
#endif

}  // namespace psigrid
