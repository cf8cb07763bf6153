// Offers one folder's kernels to Node. Their arguments come in a Float64Array, which is quicker than N-API's own.
#pragma once
#define NAPI_VERSION 8
#include <node_api.h>
#include <sys/mman.h>

#include <utility>

#include "language.h"

namespace psigrid {

/** What a thread's calls for one team go through. The first argument is overwritten by the result. */
struct Slots {
  Memory memory;
  f64 values[];
};

struct Kernel {
  const char *name;
  napi_callback call;
};

template <class T> INLINE T argument(f64 value) {
  if constexpr (std::is_floating_point_v<T>) return value;
  // Through a signed number, so that a negative distance wraps round as it does in WebAssembly.
  return T(i64(value));
}

template <class Result, class... Parameters, size_t... index>
INLINE void callWith(Result (*kernel)(Memory, Parameters...), Slots *slots, std::index_sequence<index...>) {
  if constexpr (std::is_void_v<Result>) kernel(slots->memory, argument<Parameters>(slots->values[index])...);
  else slots->values[0] = kernel(slots->memory, argument<Parameters>(slots->values[index])...);
}

template <auto kernel, size_t count> napi_value call(napi_env env, napi_callback_info info) {
  void *slots;
  napi_get_cb_info(env, info, nullptr, nullptr, nullptr, &slots);
  callWith(kernel, (Slots *)slots, std::make_index_sequence<count>());
  return nullptr;
}

/** The generated source lists them, up to one with no name. */
extern const Kernel KERNELS[];

static char *dataOf(napi_env env, napi_value typedArray) {
  void *data = nullptr;
  napi_get_typedarray_info(env, typedArray, nullptr, nullptr, &data, nullptr, nullptr);
  return (char *)data;
}

static void define(napi_env env, napi_value object, const char *name, napi_callback callback, void *data) {
  napi_value function;
  if (napi_create_function(env, name, NAPI_AUTO_LENGTH, callback, data, &function) == napi_ok)
    napi_set_named_property(env, object, name, function);
}

/** bind(a view of the start of the memory, the slots) gives the kernels by name. */
static napi_value bind(napi_env env, napi_callback_info info) {
  size_t count = 2;
  napi_value arguments[2], kernels;
  napi_get_cb_info(env, info, &count, arguments, nullptr, nullptr);
  Slots *slots = (Slots *)dataOf(env, arguments[1]);
  slots->memory = dataOf(env, arguments[0]);
  napi_create_object(env, &kernels);
  for (const Kernel *kernel = KERNELS; kernel->name; kernel++) define(env, kernels, kernel->name, kernel->call, slots);
  return kernels;
}

/** adopt(a view of the start of a new memory, its bytes) gives the first address after 0 that starts a page. */
static napi_value adopt(napi_env env, napi_callback_info info) {
  constexpr usize PAGE = 4096;
  size_t count = 2;
  napi_value arguments[2], result;
  f64 bytes = 0;
  napi_get_cb_info(env, info, &count, arguments, nullptr, nullptr);
  napi_get_value_double(env, arguments[1], &bytes);
  char *start = dataOf(env, arguments[0]);
  const usize first = PAGE - usize(start) % PAGE;
#ifdef MADV_HUGEPAGE
  // Large pages are touched several times as fast, and spare the passes along y and z most misses of the TLB.
  if (bytes > first) madvise(start + first, (usize(bytes) - first) / PAGE * PAGE, MADV_HUGEPAGE);
#endif
  napi_create_double(env, f64(first), &result);
  return result;
}

}  // namespace psigrid

NAPI_MODULE_INIT() {
  psigrid::define(env, exports, "bind", psigrid::bind, nullptr);
  psigrid::define(env, exports, "adopt", psigrid::adopt, nullptr);
  return exports;
}
