// `dotnet fsi build.fsx check-installs` builds this outside the checkout, against the package Ehd.Engine alone.
using Ehd.Engine;

var problem = new Problem
{
    Drops = [new Drop { R = 2, Q = 0.01 }],
    Field = new AppliedField { Uniform = 0, Quadrupole = 1 },
    CaE = 0.03,
};
var solution = SteadySolver.Solve(problem, new SolverOptions());
var deformation = solution.Snapshot?.Drops[0].Deformation ?? double.NaN;
Console.WriteLine($"{solution.Status}: D = {deformation}");

// The first row of tests/reference/steady.csv.
return Math.Abs(deformation - 0.00989502474907) < 2e-8 ? 0 : 1;
