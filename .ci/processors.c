/* Preloaded, this makes a process see as many logical processors as PROCESSORS says. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* HiGHS asks this, through std::thread::hardware_concurrency. */
int get_nprocs(void) { return atoi(getenv("PROCESSORS")); }

/* os.sched_getaffinity asks this. */
int sched_getaffinity(pid_t pid, size_t size, cpu_set_t *allowed) {
  CPU_ZERO_S(size, allowed);
  for (int processor = 0; processor < get_nprocs(); processor++) CPU_SET_S(processor, size, allowed);
  return 0;
}

/* os.cpu_count asks this. */
long sysconf(int name) {
  if (name == _SC_NPROCESSORS_ONLN || name == _SC_NPROCESSORS_CONF) return get_nprocs();
  long (*original)(int) = dlsym(RTLD_NEXT, "sysconf");
  return original(name);
}

/* Python opens files with this. A container's share of the processors is hidden, or it would count instead. */
int open64(const char *path, int flags, mode_t mode) {
  int (*original)(const char *, int, ...) = dlsym(RTLD_NEXT, "open64");
  return original(strcmp(path, "/proc/self/cgroup") ? path : "/dev/null", flags, mode);
}
