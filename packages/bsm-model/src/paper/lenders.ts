import { argMax } from '@bsm/numerics';
import { type Group, addGroups } from './group';
import { Laplace } from './laplace';
import { ProjectedGroup } from './likelihood';
import type { PaperSettings } from './options';
import { findPeak } from './peak';
import { type Lender, type Point, Posterior } from './posterior';
import type { ResponseBasis } from './temporal';

type Settings = Pick<PaperSettings, 'coefficientPrior' | 'matchPrior' | 'mergeSources'>;

/** A merger whose first estimate of log odds is below this is not looked into. */
const HOPELESS_LOG_ODDS = -30;

/** The sources that share one match indicator. */
export interface SourceCluster extends Lender {
  /** Their positions in the list of sources. */
  readonly members: readonly number[];
  readonly peak: Point;
  readonly logEvidence: number;
}

/**
 * One lender for each source, or with `mergeSources` for each set of sources that match one another.
 *
 * In the published model two sources can share parameters only by both matching the new user. Sources that are alike
 * gain so much by sharing that they match a user who is like neither. Merged beforehand, they have nothing to gain, and
 * a match rests on the user's data alone.
 */
export function clusterSources(
  sources: readonly Group[],
  basis: ResponseBasis,
  settings: Settings,
): SourceCluster[] {
  const clusters: SourceCluster[] = [];
  sources.forEach((group, source) => {
    const alone = clusterOf([source], new ProjectedGroup(group, basis), settings);
    const logOdds = settings.mergeSources ? mergerLogOdds(alone, clusters, settings) : [];
    const best = argMax(logOdds);
    if (logOdds[best] > 0) {
      const { members, targets } = clusters[best];
      const merged = new ProjectedGroup(addGroups(targets.group, group), basis);
      clusters[best] = clusterOf([...members, source], merged, settings);
    } else clusters.push(alone);
  });
  return clusters;
}

function clusterOf(members: readonly number[], targets: ProjectedGroup, settings: Settings): SourceCluster {
  const posterior = new Posterior([targets], [], settings.coefficientPrior);
  const peak = findPeak(posterior, []);
  const { logEvidence } = new Laplace(posterior, peak);
  const logWeight = Math.log(settings.matchPrior / (1 - settings.matchPrior)) - logEvidence;
  return { members, targets, peak: peak.point, logEvidence, logWeight };
}

/** The log odds that the newcomer matches each cluster, as if it were the new user. */
function mergerLogOdds(
  newcomer: SourceCluster,
  clusters: readonly SourceCluster[],
  settings: Settings,
): number[] {
  const posterior = new Posterior([newcomer.targets], clusters, settings.coefficientPrior);
  return clusters.map((cluster, index) => {
    const start = between(newcomer, cluster);
    if (posterior.logDensity(start, [index]) - newcomer.logEvidence < HOPELESS_LOG_ODDS) return -Infinity;
    return new Laplace(posterior, findPeak(posterior, [index], start)).logEvidence - newcomer.logEvidence;
  });
}

/** The mean of two peaks, weighted by their epochs. If the two are alike, it is close to their joint peak. */
function between(first: SourceCluster, second: SourceCluster): Point {
  const share = second.targets.group.count / (first.targets.group.count + second.targets.group.count);
  const blend = (from: number, to: number): number => from + share * (to - from);
  return {
    rho: Math.round(blend(first.peak.rho, second.peak.rho)),
    eta: Math.round(blend(first.peak.eta, second.peak.eta)),
    logs: first.peak.logs.map((value, index) => blend(value, second.peak.logs[index])),
  };
}
