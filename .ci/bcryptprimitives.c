/* Rust's standard library takes random numbers from a DLL that Windows 10 has and Wine 8 lacks.
 * This one stands in for it in the tests' Wine prefix. It never ships. */
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) {
    return RtlGenRandom(bytes, (ULONG)count);
}
