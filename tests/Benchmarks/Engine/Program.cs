Console.WriteLine("Engine benchmarks");
