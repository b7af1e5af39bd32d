global using System.Runtime.CompilerServices;
global using static System.FormattableString;
global using static Ehd.Engine.Simd;
