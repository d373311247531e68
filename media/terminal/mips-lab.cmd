@echo off
rem Runs the command line with the editor's own Node. The extension sets both variables in the editor's terminals.
setlocal
set ELECTRON_RUN_AS_NODE=1
"%MIPS_LAB_NODE%" "%MIPS_LAB_CLI%" %*
exit /b %errorlevel%
