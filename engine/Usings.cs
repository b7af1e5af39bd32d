global using static System.FormattableString;
global using System.Runtime.CompilerServices;
global using static Ehd.Engine.Simd;
