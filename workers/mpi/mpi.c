// The few calls of MPI that psigrid needs, for Node. src/backend/mpi.ts describes them.
//
// A rank's main thread and its team talk at the same time, on communicators of their own. No call waits for a rank that
// may have failed, and a lock keeps the calls apart, so MPI_THREAD_SERIALIZED is enough.
#define NAPI_VERSION 8
#include <mpi.h>
#include <node_api.h>
#include <pthread.h>
#include <sched.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/** MPI counts in 32 bits. */
#define MOST_BYTES ((size_t)1 << 30)
#define CACHE_LINE 64
#define NAP_MICROSECONDS 50
/** A failure that all ranks meet lets the exchange under way finish. */
#define GRACE_SECONDS 2.0

typedef struct Letter {
  MPI_Request request;
  struct Letter *next;
  char bytes[];
} Letter;

typedef struct Window {
  MPI_Win handle;
  struct Window *next;
} Window;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static MPI_Comm teams, mains, host;
static Letter *unsent;
static Window *windows;
static bool has_given_up;

#define LOCKED(work)             \
  do {                           \
    pthread_mutex_lock(&lock);   \
    work;                        \
    pthread_mutex_unlock(&lock); \
  } while (0)

#define ARGUMENTS(count)        \
  size_t argument_count = count; \
  napi_value arguments[count];   \
  napi_get_cb_info(env, info, &argument_count, arguments, NULL, NULL)

static void *data_of(napi_env env, napi_value array, size_t *length) {
  void *data = NULL;
  napi_get_typedarray_info(env, array, NULL, length, &data, NULL, NULL);
  return data;
}

static double number_of(napi_env env, napi_value value) {
  double number = 0;
  napi_get_value_double(env, value, &number);
  return number;
}

static napi_value boolean(napi_env env, bool value) {
  napi_value result;
  napi_get_boolean(env, value, &result);
  return result;
}

static napi_value out_of_memory(napi_env env) {
  napi_throw_error(env, NULL, "no memory is left for a message between ranks");
  return NULL;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

static size_t at_most(size_t value, size_t most) { return value < most ? value : most; }

/** `waiting` is the team's abort flag, and then the seconds to poll before napping. False if it gave up. */
static bool complete(napi_env env, const napi_value *waiting, int count, MPI_Request *requests) {
  const int32_t *aborted = data_of(env, waiting[0], NULL);
  const double began = now(), eager_seconds = number_of(env, waiting[1]);
  for (double last_sound = began;;) {
    int is_done;
    LOCKED(MPI_Testall(count, requests, &is_done, MPI_STATUSES_IGNORE));
    if (is_done) return true;
    const double time = now();
    if (!__atomic_load_n(aborted, __ATOMIC_SEQ_CST)) last_sound = time;
    if (time - last_sound > GRACE_SECONDS) break;
    if (time - began < eager_seconds) sched_yield();
    else usleep(NAP_MICROSECONDS);
  }
  LOCKED(has_given_up = true);
  return false;
}

static napi_value start(napi_env env, napi_callback_info info) {
  ARGUMENTS(1);
  int32_t *found = data_of(env, arguments[0], NULL);
  int provided;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
  MPI_Comm_dup(MPI_COMM_WORLD, &teams);
  MPI_Comm_dup(MPI_COMM_WORLD, &mains);
  MPI_Comm_split_type(teams, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
  MPI_Comm_set_errhandler(host, MPI_ERRORS_RETURN);
  MPI_Comm_rank(teams, &found[0]);
  MPI_Comm_size(teams, &found[1]);
  return boolean(env, provided >= MPI_THREAD_SERIALIZED);
}

static bool map_window(Window *window, const char *memory, size_t bytes, double *addresses) {
  int neighbours, has_window, have_windows;
  char *start;
  MPI_Comm_size(host, &neighbours);
  if (neighbours == 1) return false;
  has_window = MPI_Win_allocate_shared(bytes + CACHE_LINE, 1, MPI_INFO_NULL, host, &start, &window->handle) == MPI_SUCCESS;
  MPI_Allreduce(&has_window, &have_windows, 1, MPI_INT, MPI_LAND, host);
  if (!have_windows) return false;
  MPI_Group here, all;
  MPI_Comm_group(host, &here);
  MPI_Comm_group(teams, &all);
  for (int neighbour = 0, rank, unit; neighbour < neighbours; neighbour++) {
    MPI_Aint size;
    MPI_Group_translate_ranks(here, 1, &neighbour, all, &rank);
    MPI_Win_shared_query(window->handle, neighbour, &size, &unit, &start);
    addresses[rank] = (intptr_t)(((uintptr_t)start + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE - (uintptr_t)memory);
  }
  MPI_Group_free(&here);
  MPI_Group_free(&all);
  return true;
}

static napi_value share(napi_env env, napi_callback_info info) {
  ARGUMENTS(3);
  Window *window = malloc(sizeof *window);
  if (!window) return out_of_memory(env);
  pthread_mutex_lock(&lock);
  if (map_window(window, data_of(env, arguments[0], NULL), number_of(env, arguments[1]), data_of(env, arguments[2], NULL))) {
    window->next = windows;
    windows = window;
  } else free(window);
  pthread_mutex_unlock(&lock);
  return NULL;
}

static napi_value exchange(napi_env env, napi_callback_info info) {
  ARGUMENTS(4);
  size_t length, most = 1;
  char *memory = data_of(env, arguments[0], NULL);
  const double *plan = data_of(env, arguments[1], &length);
  for (size_t at = 1; at < length; at += 2) most += 1 + (size_t)plan[at] / MOST_BYTES;
  MPI_Request *requests = malloc(most * sizeof *requests);
  if (!requests) return out_of_memory(env);
  int count = 0, rank;
  // What was written to a window must be seen before the message that says so.
  __atomic_thread_fence(__ATOMIC_SEQ_CST);
  const int ranks = length / 4;
  pthread_mutex_lock(&lock);
  MPI_Comm_rank(teams, &rank);
  for (int is_sending = 0; is_sending < 2; is_sending++) {
    // Each rank begins with another partner.
    for (int distance = 1; distance < ranks; distance++) {
      const int other = (is_sending ? rank + distance : rank + ranks - distance) % ranks;
      const double *entry = plan + 4 * other + (is_sending ? 0 : 2);
      for (size_t done = 0, bytes = entry[1]; done < bytes; done += MOST_BYTES) {
        char *first = memory + (intptr_t)entry[0] + done;
        const int size = at_most(bytes - done, MOST_BYTES);
        if (is_sending) MPI_Isend(first, size, MPI_BYTE, other, 0, teams, &requests[count++]);
        else MPI_Irecv(first, size, MPI_BYTE, other, 0, teams, &requests[count++]);
      }
    }
  }
  pthread_mutex_unlock(&lock);
  const bool is_done = complete(env, arguments + 2, count, requests);
  free(requests);
  return boolean(env, is_done);
}

static napi_value pool(napi_env env, napi_callback_info info) {
  ARGUMENTS(3);
  size_t length;
  uint64_t *words = data_of(env, arguments[0], &length);
  const size_t most = MOST_BYTES / sizeof *words;
  for (size_t done = 0; done < length; done += most) {
    MPI_Request request;
    const int count = at_most(length - done, most);
    LOCKED(MPI_Iallreduce(MPI_IN_PLACE, words + done, count, MPI_UINT64_T, MPI_BOR, teams, &request));
    if (!complete(env, arguments + 1, 1, &request)) return boolean(env, false);
  }
  return boolean(env, true);
}

static napi_value post(napi_env env, napi_callback_info info) {
  ARGUMENTS(2);
  size_t length;
  const char *bytes = data_of(env, arguments[1], &length);
  Letter *letter = malloc(sizeof *letter + length);
  if (!letter) return out_of_memory(env);
  memcpy(letter->bytes, bytes, length);
  letter->next = unsent;
  unsent = letter;
  LOCKED(MPI_Isend(letter->bytes, length, MPI_BYTE, number_of(env, arguments[0]), 0, mains, &letter->request));
  return NULL;
}

static napi_value is_posting(napi_env env, napi_callback_info info) {
  for (Letter **link = &unsent; *link;) {
    Letter *letter = *link;
    int is_sent;
    LOCKED(MPI_Test(&letter->request, &is_sent, MPI_STATUS_IGNORE));
    if (is_sent) {
      *link = letter->next;
      free(letter);
    } else link = &letter->next;
  }
  return boolean(env, unsent != NULL);
}

static napi_value receive(napi_env env, napi_callback_info info) {
  int has_come, length;
  MPI_Status status;
  LOCKED(MPI_Iprobe(MPI_ANY_SOURCE, 0, mains, &has_come, &status); if (has_come) MPI_Get_count(&status, MPI_BYTE, &length));
  if (!has_come) return NULL;
  void *bytes;
  napi_value message;
  if (napi_create_buffer(env, length, &bytes, &message) != napi_ok) return out_of_memory(env);
  LOCKED(MPI_Recv(bytes, length, MPI_BYTE, status.MPI_SOURCE, 0, mains, MPI_STATUS_IGNORE));
  return message;
}

static napi_value is_sound(napi_env env, napi_callback_info info) {
  bool given_up;
  LOCKED(given_up = has_given_up);
  return boolean(env, !given_up);
}

static napi_value finish(napi_env env, napi_callback_info info) {
  for (Letter *letter = unsent; letter; letter = letter->next) MPI_Wait(&letter->request, MPI_STATUS_IGNORE);
  for (Window *window = windows; window; window = window->next) MPI_Win_free(&window->handle);
  MPI_Finalize();
  return NULL;
}

static napi_value end_job(napi_env env, napi_callback_info info) {
  ARGUMENTS(1);
  LOCKED(MPI_Abort(MPI_COMM_WORLD, number_of(env, arguments[0])));
  return NULL;
}

NAPI_MODULE_INIT() {
  const napi_property_descriptor calls[] = {
      {"start", NULL, start},
      {"share", NULL, share},
      {"exchange", NULL, exchange},
      {"pool", NULL, pool},
      {"post", NULL, post},
      {"isPosting", NULL, is_posting},
      {"receive", NULL, receive},
      {"isSound", NULL, is_sound},
      {"finish", NULL, finish},
      {"endJob", NULL, end_job},
  };
  napi_define_properties(env, exports, sizeof calls / sizeof *calls, calls);
  return exports;
}
