export { type PaperSummary, paperSummarySchema, selectPaperChannels, summariseForPaper } from './summary';
