global using RiskGrid.Client;
global using RiskGrid.Grains;
global using RiskGrid.Requests;

// Each test starts several silos, which are all that two cores can carry.
[assembly: Xunit.v3.Parallelization(Mode = Xunit.Sdk.ParallelMode.None)]
