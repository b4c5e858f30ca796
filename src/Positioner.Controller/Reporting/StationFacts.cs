using Positioner.Controller.Calibration;
using Positioner.Controller.Configuration;
using Positioner.Controller.Navigation;
using Positioner.Drivers.Axes.StepDir;
using Positioner.Pointing.Passes;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Reporting;

/// <summary>What is fixed about a station, or changes seldom, for whoever reports on it.</summary>
/// <param name="StepsPerDeg">Of the azimuth axis and the elevation axis.</param>
/// <param name="Lateness">Null unless this process makes the step pulses.</param>
internal sealed record StationFacts(
    SiteSettings Site,
    TrackerSettings Tracker,
    HorizonMask Mask,
    (double Azimuth, double Elevation) StepsPerDeg,
    PulseLateness? Lateness,
    Navigator Navigator,
    Timetable Timetable,
    Calibrator Calibrator
);
