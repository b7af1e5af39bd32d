// References the library that Build.fsx built, and the packages that a study's own code may use.
#r "../artifacts/lib/Deedle.dll"
#r "../artifacts/lib/Fractions.dll"
#r "../artifacts/lib/Ehd.Engine.dll"
#r "../artifacts/lib/Ehd.dll"
