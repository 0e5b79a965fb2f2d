export { createParticipant, type Participant, type ParticipantOptions } from './participant';
export { type RecordingOptions, type SimulatedRecording, simulateRecording } from './recording';
export * from './scenario';
