// The CPU time of the calling thread, in seconds. Node 20 cannot tell it.
#include <node_api.h>
#include <time.h>

static napi_value seconds(napi_env env, napi_callback_info info) {
  struct timespec time;
  napi_value result;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  napi_create_double(env, time.tv_sec + 1e-9 * time.tv_nsec, &result);
  return result;
}

NAPI_MODULE_INIT() {
  const napi_property_descriptor call = {"seconds", NULL, seconds};
  napi_define_properties(env, exports, 1, &call);
  return exports;
}
