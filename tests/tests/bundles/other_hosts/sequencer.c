/* Qtractor starts no engine without ALSA's sequencer, which needs a kernel module. Preloaded, this
   answers for the device: it agrees to everything, knows no other clients, and never has an event. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include <linux/ioctl.h>
#include <sound/asound.h>

#include <sound/asequencer.h>

/* The kernel's names for requests to the sequencer all have this type. */
static const unsigned SEQUENCER = 'S';

int __open_2(const char *path, int flags) {
  /* A timer that is not set never wakes the thread that polls it. */
  if (strcmp(path, "/dev/snd/seq") == 0) return timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
  return syscall(SYS_openat, AT_FDCWD, path, flags);
}

int __open64_2(const char *path, int flags) { return __open_2(path, flags); }

int ioctl(int file, unsigned request, void *data) {
  static unsigned char ports;
  if (_IOC_TYPE(request) != SEQUENCER) return syscall(SYS_ioctl, file, request, data);
  if (request == SNDRV_SEQ_IOCTL_PVERSION) *(int *)data = SNDRV_SEQ_VERSION;
  if (request == SNDRV_SEQ_IOCTL_CREATE_PORT) ((struct snd_seq_port_info *)data)->addr.port = ports++;
  if (request == SNDRV_SEQ_IOCTL_QUERY_NEXT_CLIENT || request == SNDRV_SEQ_IOCTL_QUERY_NEXT_PORT ||
      request == SNDRV_SEQ_IOCTL_QUERY_SUBS) {
    errno = ENOENT;
    return -1;
  }
  return 0;
}
