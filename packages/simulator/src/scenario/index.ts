export { SCENARIO_NOISES, type ScenarioNoise } from './noise';
export { parseScenario, type Scenario, type ScenarioGroup } from './scenario';
export {
  SCENARIO_RATE,
  type ScenarioData,
  type ScenarioFlash,
  type ScenarioOptions,
  simulateScenario,
} from './simulate-scenario';
