global using System.Collections.Concurrent;
global using System.Runtime.CompilerServices;
global using Orleans.Concurrency;
global using RiskGrid.Analytics;
global using RiskGrid.Requests;
