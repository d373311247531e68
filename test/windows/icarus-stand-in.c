// Stands in for Windows's iverilog.exe and vvp.exe under Wine. It runs the Linux program that PROGRAM names, in the
// same folder and with the same arguments, and passes on its output and its exit code.
#include <stdio.h>
#include <windows.h>

int main(int argc, char **argv) {
  // Wine's own additions to Windows.
  LONG(WINAPI * spawn)(char **, int) = (void *)GetProcAddress(GetModuleHandleA("ntdll"), "__wine_unix_spawnvp");
  char *(CDECL * unixPath)(const WCHAR *) = (void *)GetProcAddress(GetModuleHandleA("kernel32"), "wine_get_unix_file_name");

  // A Linux program cannot write to a Windows pipe.
  char output[32];
  sprintf(output, "output-%lu.txt", GetCurrentProcessId());
  char *script = "cd \"$0\" && output=$1 && shift && exec " PROGRAM " \"$@\" >\"$output\" 2>&1";
  char **args = calloc(argc + 5, sizeof *args);
  memcpy(args, (char *[]){"/bin/sh", "-c", script, unixPath(L"."), output}, 5 * sizeof *args);
  memcpy(args + 5, argv + 1, (argc - 1) * sizeof *args);
  int status = spawn(args, TRUE);

  // Stdout is in text mode, so lines end with CRLF, as the real programs' do.
  FILE *printed = fopen(output, "rb");
  for (int byte; printed && (byte = getc(printed)) != EOF;) putchar(byte);
  return status;
}
