/**
 * The far field of an antenna on a platform, from a few near-field samples.
 *
 * ```ts
 * import { buildBasis, readCase, readSamples, reconstruct } from "nearfar";
 *
 * const basis = await buildBasis(await readCase("case.toml"));
 * const fit = await reconstruct(basis, await readSamples("scan.csv"));
 * const pattern = await fit.farField({ step: 1 });
 * ```
 *
 * Quantities are in SI units and angles in degrees, with the time factor exp(+jωt). Nothing here prints or exits: long
 * calls take {@link RunOptions}, and bad input throws {@link InputError}. Importing this module opens no library and no
 * device. Reports are in "nearfar/report".
 *
 * @module
 */

// From a case to a basis.
export { type CaseOptions, readCase } from "./lib/formats/case.ts";
export { buildModel, type Case, type ModelOptions } from "./lib/geometry/case.ts";
export type { Dipole, Ground, Model, Platform, ScanSettings } from "./lib/geometry/model.ts";
export type { Length } from "./lib/common/quantity.ts";
export type { Complex, Vector } from "./lib/common/vector.ts";
export type { Side } from "./lib/geometry/shapes.ts";
export type { Motion } from "./lib/geometry/motion.ts";
export type { Bounds, Line, Mesh } from "./lib/geometry/mesh.ts";
export type { EdgeLengths } from "./lib/geometry/edges.ts";
export { readMesh } from "./lib/formats/mesh/read.ts";
export { writeMesh } from "./lib/formats/mesh/write.ts";
export {
  type CaseSummary,
  type MeshSummary,
  summariseCase,
  summariseMesh,
  type SurfaceSummary,
} from "./lib/geometry/summary.ts";
export type { RwgSpace, Surface } from "./lib/geometry/surface.ts";
export type {
  BoxSpec,
  FinerSizes,
  Layer,
  MaterialSpec,
  Mesher,
  MeshSpec,
  Placement,
  PlatformSpec,
  WireSpec,
} from "./lib/geometry/spec.ts";
export type { Material } from "./lib/geometry/material.ts";
export type { ByFrequency, MediumSpec } from "./lib/geometry/medium.ts";
export type { Basis, BasisRecord } from "./lib/basis/basis.ts";
export { buildBasis } from "./lib/basis/build.ts";
export type { HereOptions } from "./lib/engine/basis_here.ts";
export { type BasisFile, type BasisFileOptions, buildBasisFile } from "./lib/engine/basis_file.ts";
export { type BasisEstimate, type BasisOptions, type BasisSettings, estimateBasis } from "./lib/basis/estimate.ts";
export { loadBandBasis, loadBasis, saveBasis } from "./lib/basis/file.ts";
export type { BandBasis } from "./lib/basis/band/band.ts";
export { buildBandBasis } from "./lib/basis/band/build.ts";
export type { Backend } from "./lib/integrals/integrator.ts";
export type { Formulation } from "./lib/scatter/equation.ts";
export type { Preconditioner } from "./lib/scatter/fast/solve.ts";
export type { SolverOptions } from "./lib/scatter/options.ts";
export type { ProbeOptions, ResponseOptions } from "./lib/basis/response.ts";

// From samples to a field.
export { readSamples } from "./lib/reading/scan.ts";
export { readProbe } from "./lib/reading/probe.ts";
export type { BasisAt } from "./lib/fit/band/settle.ts";
export { type BandFitOptions, reconstructBand, reconstructPorts } from "./lib/fit/band/reconstruct.ts";
export { reconstruct, type ReconstructOptions } from "./lib/fit/reconstruct.ts";
export type { CorrectOptions } from "./lib/causes/list.ts";
export type { IsolatedOptions } from "./lib/fit/isolated.ts";
export type {
  Alignment,
  BadReading,
  Correction,
  Corrections,
  ErrorEstimate,
  Reconstruction,
  Stray,
} from "./lib/fit/result.ts";
export type { Measurement, Scan } from "./lib/measurement/measurement.ts";
export { type MeasurementOptions, readMeasurements } from "./lib/reading/scan.ts";
export { calibrateGain, type Gain, type GainCalibration, type Mismatch, realisedGain } from "./lib/measurement/gain.ts";
export type { Rating } from "./lib/measurement/gain.ts";
export { type GainStandard, readCalibrations } from "./lib/reading/standard.ts";
export { type Room, type RoomOptions, withoutRoom } from "./lib/room/room.ts";
export type { Gate, GateLike } from "./lib/room/gate.ts";
export type { Aim, RoomFindings } from "./lib/room/account.ts";
export type { RoomEcho } from "./lib/room/remove.ts";
export type { TimeResponse } from "./lib/room/response.ts";
export { transform } from "./lib/transform/transform.ts";
export type { Transformation, TransformMethod, TransformOptions } from "./lib/transform/result.ts";
export { type SphericalWaveOptions, sphericalWaves } from "./lib/waves/transform.ts";
export { type Modes, modesField, type Truncation } from "./lib/waves/modes.ts";

// From a field to its figures.
export { analyse, type AnalyseOptions } from "./lib/analysis/analyse.ts";
export type { FieldOptions } from "./lib/analysis/field_radiator.ts";
export type { WithRegions } from "./lib/analysis/regions.ts";
export type { BandSet } from "./lib/analysis/missing.ts";
export { analyseBand, type BandOptions } from "./lib/analysis/band.ts";
export type {
  Analysis,
  Band,
  Combination,
  Coverage,
  CutFigures,
  Eirp,
  PhaseCentre,
  PortOverBand,
  RegionFigures,
  RegionLevels,
} from "./lib/analysis/result.ts";
export { bandJson } from "./lib/analysis/json.ts";
export { calibrationForProbe, gainsFromPairs, type Link, type Pair } from "./lib/measurement/friis.ts";
export { type LinkSettings, readLinkCalibrations } from "./lib/reading/link.ts";
export { type CertifiedGain, type PairOptions, readPairGains, writeCertificate } from "./lib/reading/pairs.ts";
export type { Match } from "./lib/analysis/match.ts";
export type {
  Assessor,
  Budget,
  BudgetLine,
  BudgetTerm,
  BudgetTotal,
  ByFigure,
  Distribution,
} from "./lib/analysis/budget.ts";
export { budgetOf } from "./lib/budget/laboratory.ts";
export { readBudget } from "./lib/budget/read.ts";
export type { StatedTerm, Statement } from "./lib/budget/stated.ts";
export { overGround } from "./lib/fit/over_ground.ts";
export { calibrationForPower, type PowerCalibration } from "./lib/analysis/input_power.ts";
export { readLimits } from "./lib/analysis/limits/read.ts";
export type {
  Bound,
  Decision,
  Level,
  LimitResult,
  LimitsVerdict,
  Margin,
  Mask,
  MaskLine,
  Scope,
  Specification,
  Status,
} from "./lib/analysis/limits/types.ts";
export { writeFigures } from "./lib/analysis/figure_arrays.ts";
export { writeDirectionTable } from "./lib/analysis/table.ts";
export { type WaveRadiator, writeRadiated } from "./lib/analysis/write.ts";
export type { Cut, Plane } from "./lib/pattern/cuts.ts";
export type { Radiator, Unseen } from "./lib/pattern/radiator.ts";
export type { Cone, Region, RegionLike, WithRegionLike } from "./lib/pattern/region.ts";

// A whole band.
export { runJob, type Traced } from "./lib/job/run.ts";
export { type InputFile, type Provenance, traced } from "./lib/common/provenance.ts";
export type { Job, JobOptions, JobSettings } from "./lib/job/job.ts";
export { type ChangedInput, loadJob, type LoadJobOptions, type SavedJob } from "./lib/job/saved.ts";
export { type Comparable, compareMeasurements, type CompareSettings } from "./lib/job/compare.ts";
export type { Agreement, Compared, Standing } from "./lib/analysis/agreement/agreement.ts";
export type { Difference } from "./lib/analysis/agreement/differences.ts";
export type { JobResult } from "./lib/job/deliver.ts";
export type { Examined } from "./lib/job/examine.ts";
export { sweep } from "./lib/sweep/sweep.ts";
export type { SweepOptions } from "./lib/sweep/settings.ts";
export type { Sweep, SweptFit, SweptFrequency } from "./lib/sweep/result.ts";
export type { EngineOptions, Queued } from "./lib/engine/engine.ts";

// Before a measurement.
export { planNext, planSamples } from "./lib/plan/plan.ts";
export type { PlanOptions } from "./lib/plan/options.ts";
export type { FittingOptions } from "./lib/plan/log_fit.ts";
export { measure, type MeasureOptions } from "./lib/plan/measure.ts";
export type { Channels, NextPoint, Place, PortReading, Reading, Reply } from "./lib/plan/reply.ts";
export type { Plan } from "./lib/plan/result.ts";
export { monostaticRcs, type PlaneWave, simulate, type SimulateOptions } from "./lib/basis/simulate.ts";
export type { Simulation } from "./lib/basis/simulation.ts";
export { study, type StudyOptions } from "./lib/study/study.ts";
export type { FewestSamples, NyquistLimit, Study, StudyMethod, StudyRow, StudyTarget } from "./lib/study/result.ts";

// The antenna without its platform.
export type { Antenna, AntennaBox, AntennaSpec, MountedAntenna } from "./lib/geometry/antenna.ts";
export { antennaOf, type SeparateOptions } from "./lib/source/separate.ts";
export { type ProbedRadiator, radiateAlone } from "./lib/source/alone.ts";
export { antennaOfScan, type ScanAntennaOptions } from "./lib/source/from_scan.ts";
export { loadSource, saveSource } from "./lib/basis/source_file.ts";
export { writeBoundary } from "./lib/source/boundary.ts";
export { type Components, componentsAt, writeComponents } from "./lib/source/components.ts";
export { type ElementSite, readElements, readPlacements, type SourcePlacement } from "./lib/formats/positions.ts";
export { judgePlacements, type Placed, type PlacementOptions, type PlacementSurvey } from "./lib/placement/place.ts";
export type { Criterion } from "./lib/placement/rank.ts";

// Diagnosis.
export { type AntennaDiagnosis, diagnoseAntenna, type DiagnosisOptions } from "./lib/diagnosis/diagnose.ts";
export { loveCurrents } from "./lib/diagnosis/love.ts";
export type { BoxField, ModelCurrents } from "./lib/geometry/current.ts";
export { type Aperture, apertureField, type AperturePlane } from "./lib/diagnosis/aperture.ts";
export { type ArrayExcitation, type ElementExcitation, elementsOf } from "./lib/diagnosis/elements.ts";
export { withoutStrays } from "./lib/diagnosis/strays.ts";

// Fields and points.
export {
  type Direction,
  type Field,
  type Points,
  type SphericalField,
  type SphericalPoints,
  sphericalPoints,
} from "./lib/pattern/field.ts";
export { sphereGrid } from "./lib/pattern/grid.ts";
export { thin } from "./lib/pattern/select.ts";
export { addNoise } from "./lib/pattern/noise.ts";
export { compareFields, type CompareOptions, type Comparison, type FieldError } from "./lib/pattern/compare.ts";
export { compareOverlap, type Overlap, type OverlapOptions } from "./lib/pattern/overlap.ts";
export { type Figure, type FigureOptions, type PatternFigures, patternFigures } from "./lib/pattern/figures.ts";
export type { CoPolarisation, Ellipse } from "./lib/pattern/polarisation.ts";
export {
  describeField,
  type FieldDescription,
  readField,
  readFields,
  readModes,
  type ReadOptions,
  readPoints,
} from "./lib/formats/field/read.ts";
export type { GridAxis, TableLayout } from "./lib/formats/field/csv_layout.ts";
export { writeField, type WriteOptions, writePoints } from "./lib/formats/field/write.ts";
export { type Conversion, convertField, type ConvertOptions } from "./lib/formats/field/convert.ts";
export type { FileLayout } from "./lib/formats/field/layout.ts";
export { readTouchstone } from "./lib/formats/touchstone/read.ts";
export { type Network, parameterOf } from "./lib/formats/touchstone/network.ts";
export { type TouchstoneOptions, writeTouchstone } from "./lib/formats/touchstone/write.ts";
export { writeCoupling } from "./lib/formats/touchstone/coupling.ts";
export { writeCurrents } from "./lib/formats/vtu.ts";

// Shared by all calls.
export { InputError } from "./lib/common/errors.ts";
export type { Progress, RunOptions } from "./lib/common/run.ts";
export { diagnose, type Diagnosis } from "./lib/integrals/doctor.ts";
export { VERSION } from "./lib/common/version.ts";
