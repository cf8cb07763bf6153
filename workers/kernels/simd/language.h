// The types and scalar built-ins of AssemblyScript that kernels may use.
#pragma once
#include <stdint.h>

#include <type_traits>

#define INLINE static inline __attribute__((always_inline))
#define USUALLY(condition) __builtin_expect(condition, 1)

namespace psigrid {

typedef double f64;
typedef int32_t i32;
typedef uint32_t u32;
typedef int64_t i64;
typedef uint64_t u64;
typedef int64_t isize;
typedef uint64_t usize;

/** Where a team's address 0 lies. It is handed from call to call, since a process may hold several runs. */
typedef char *Memory;

constexpr f64 Infinity = __builtin_inf();
constexpr f64 NaN = __builtin_nan("");

template <class T> struct __attribute__((packed, may_alias)) Unaligned { T value; };

template <class T> INLINE T load(Memory memory, usize address, usize offset = 0) {
  return ((Unaligned<T> *)(memory + address + offset))->value;
}

template <class T, class Value> INLINE void store(Memory memory, usize address, Value value, usize offset = 0) {
  ((Unaligned<T> *)(memory + address + offset))->value = value;
}

template <class T, class Value> INLINE T reinterpret(Value value) {
  T result;
  __builtin_memcpy(&result, &value, sizeof result);
  return result;
}

template <class T> INLINE bool isNaN(T a) { return a != a; }
template <class T> INLINE bool isFinite(T a) { return a - a == 0; }
INLINE f64 abs(f64 a) { return __builtin_fabs(a); }
INLINE f64 sqrt(f64 a) { return __builtin_sqrt(a); }

// As in WebAssembly, NaN wins and -0 is less than 0.
template <class First, class Second, class T = std::common_type_t<First, Second>> INLINE T min(First a, Second b) {
  if constexpr (std::is_floating_point_v<T>) {
    if (a != a || b != b) return NaN;
    if (a == b) return __builtin_signbit(T(a)) ? a : b;
  }
  return T(a) < T(b) ? a : b;
}

template <class First, class Second, class T = std::common_type_t<First, Second>> INLINE T max(First a, Second b) {
  if constexpr (std::is_floating_point_v<T>) return -min(-T(a), -T(b));
  return T(a) < T(b) ? b : a;
}

}  // namespace psigrid
