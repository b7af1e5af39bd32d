// Runs a table of cases: dotnet fsi studies/cases.fsx TASK IN.csv OUT.csv
// TASK is steady, evolve, velocity, critical or theory. docs/file-formats.md lists the columns.
#load "../scripts/Build.fsx"
#load "../scripts/Ehd.fsx"

exit (Ehd.CaseTable.run fsi.CommandLineArgs[1..])
