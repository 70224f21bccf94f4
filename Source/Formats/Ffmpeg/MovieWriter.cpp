#include "Formats/Writers.h"

#include "Formats/Capture.h"
#include "Formats/Ffmpeg/Libav.h"
#include "Formats/PixelKernels.h"
#include "Platform/Paths.h"

namespace jungle {
namespace {

void markFields(AVFrame& picture, bool interlaced, bool topFirst) {
#ifdef AV_FRAME_FLAG_INTERLACED
    picture.flags |= (interlaced ? AV_FRAME_FLAG_INTERLACED : 0) | (topFirst ? AV_FRAME_FLAG_TOP_FIELD_FIRST : 0);
#else // before FFmpeg 6.1, which has no other way
    picture.interlaced_frame = int(interlaced);
    picture.top_field_first = int(topFirst);
#endif
}

/// Matroska holds FFV1 and FLAC, for the archive; MP4 holds H.264 and AAC, for everything else.
class MovieWriter final : public Writer {
public:
    explicit MovieWriter(const std::filesystem::path& path) : file_(path), lossless_(extensionOf(path) == ".mkv") {
        av_log_set_level(AV_LOG_QUIET);
        AVFormatContext* format = nullptr;
        check(avformat_alloc_output_context2(&format, nullptr, lossless_ ? "matroska" : "mp4", nullptr));
        format_.reset(format);
    }

    void addFrame(const Frame& frame) override {
        if (!video_.codec)
            begin(frame);
        AVFrame& picture = *video_.frame;
        check(av_frame_make_writable(&picture));
        if (lossless_)
            convertWhole(frame, picture);
        else
            convertSubsampled(frame, picture);
        encode(video_, &picture);
        ++picture.pts;
    }

    void makeStereo() override { channels_ = 2; }

    void addSound(ConstSamples samples) override {
        waiting_.insert(waiting_.end(), samples.begin(), samples.end());
        while (sound_.codec && waiting_.size() / channels_ >= std::size_t(sound_.codec->frame_size))
            encodeSound(std::size_t(sound_.codec->frame_size));
    }

    void close() override {
        if (!waiting_.empty())
            encodeSound(waiting_.size() / channels_);
        encode(video_, nullptr);
        encode(sound_, nullptr);
        check(av_write_trailer(format_.get()));
        check(avio_closep(&format_->pb));
        file_.commit();
    }

private:
    struct Track {
        av::Owned<AVCodecContext> codec;
        av::Owned<AVFrame> frame{av_frame_alloc()};
        AVStream* stream = nullptr;
    };

    void check(int result) const { av::check(result, file_.failure()); }

    static void convertWhole(const Frame& frame, AVFrame& picture) {
        for (int y = 0; y < frame.height; ++y) {
            const auto row = [&](int p) {
                return reinterpret_cast<std::uint16_t*>(picture.data[p] + std::ptrdiff_t(y) * picture.linesize[p]);
            };
            kernel::toYCbCr(frame.row(y), {row(0), row(1), row(2)});
        }
    }

    void convertSubsampled(const Frame& frame, AVFrame& picture) const {
        // Each field is converted alone, so that subsampled colour does not mix the two.
        for (int field = 0; field < fields_; ++field) {
            const auto* source = reinterpret_cast<const std::uint8_t*>(frame.row(field).data());
            const int sourceStride = frame.width * 6 * fields_;
            std::array<std::uint8_t*, 4> planes{};
            std::array<int, 4> strides{};
            for (std::size_t p = 0; p < 3; ++p) {
                planes[p] = picture.data[p] + field * picture.linesize[p];
                strides[p] = picture.linesize[p] * fields_;
            }
            sws_scale(scaler_.get(), std::array<const std::uint8_t*, 4>{source}.data(),
                      std::array<int, 4>{sourceStride}.data(), 0, frame.height / fields_, planes.data(),
                      strides.data());
        }
    }

    AVCodecContext& makeCodec(Track& track, AVCodecID id) {
        const AVCodec* encoder = avcodec_find_encoder(id);
        if (encoder == nullptr)
            throw Error(file_.failure() + ": this system's FFmpeg has no encoder for " + avcodec_get_name(id));
        track.codec.reset(avcodec_alloc_context3(encoder));
        track.codec->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
        return *track.codec;
    }

    void open(Track& track, const char* settings) {
        AVDictionary* options = nullptr;
        av_dict_parse_string(&options, settings, "=", ":", 0);
        const int opened = avcodec_open2(track.codec.get(), nullptr, &options);
        av_dict_free(&options);
        check(opened);
        track.stream = avformat_new_stream(format_.get(), nullptr);
        check(avcodec_parameters_from_context(track.stream->codecpar, track.codec.get()));
        track.stream->time_base = track.codec->time_base;
        track.frame->pts = 0;
    }

    void openVideo(const Frame& frame) {
        const bool interlaced = frame.order != FieldOrder::progressive && frame.height % 4 == 0;
        // A frame may be one field.
        const bool fifty = (frame.frameRate > 40.0_Hz ? frame.frameRate / 2 : frame.frameRate) < 27.0_Hz;
        const auto [frames, seconds] = frameRateOf(frame);
        const auto [across, down] = pixelAspectOf(frame);
        fields_ = interlaced ? 2 : 1;
        AVCodecContext& codec = makeCodec(video_, lossless_ ? AV_CODEC_ID_FFV1 : AV_CODEC_ID_H264);
        codec.width = frame.width + (lossless_ ? 0 : frame.width % 2);
        codec.height = frame.height + (lossless_ ? 0 : frame.height % 2);
        codec.pix_fmt = lossless_ ? AV_PIX_FMT_YUV444P10 : AV_PIX_FMT_YUV420P;
        codec.framerate = {frames, seconds};
        codec.time_base = {seconds, frames};
        codec.sample_aspect_ratio = {across, down};
        codec.field_order = !interlaced                           ? AV_FIELD_PROGRESSIVE
                            : frame.order == FieldOrder::topFirst ? AV_FIELD_TT
                                                                  : AV_FIELD_BB;
        codec.flags |= interlaced && !lossless_ ? AV_CODEC_FLAG_INTERLACED_DCT | AV_CODEC_FLAG_INTERLACED_ME : 0;
        codec.color_range = AVCOL_RANGE_MPEG;
        codec.colorspace = fifty ? AVCOL_SPC_BT470BG : AVCOL_SPC_SMPTE170M;
        codec.color_primaries = fifty ? AVCOL_PRI_BT470BG : AVCOL_PRI_SMPTE170M;
        codec.color_trc = AVCOL_TRC_BT709;
        codec.thread_count = 0;
        // FFV1 shares a frame between threads only from version 3 on, in slices, each with its own checksum.
        constexpr int smallestSliced = 64;
        const bool sliced = std::min(frame.width, frame.height) >= smallestSliced;
        open(video_, lossless_ ? (sliced ? "g=1:level=3" : "g=1") : "crf=16:preset=veryfast");
        video_.stream->sample_aspect_ratio = codec.sample_aspect_ratio;
        video_.stream->avg_frame_rate = codec.framerate;

        AVFrame& picture = *video_.frame;
        picture.format = codec.pix_fmt;
        picture.width = codec.width;
        picture.height = codec.height;
        picture.sample_aspect_ratio = codec.sample_aspect_ratio;
        markFields(picture, interlaced, frame.order == FieldOrder::topFirst);
        check(av_frame_get_buffer(&picture, 0));
        if (lossless_)
            return;
        scaler_.reset(sws_getContext(
            frame.width, frame.height / fields_, AV_PIX_FMT_RGB48, codec.width, codec.height / fields_,
            codec.pix_fmt, SWS_BICUBIC | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INP, nullptr, nullptr, nullptr));
        check(scaler_ ? 0 : AVERROR(EINVAL));
    }

    void openSound() {
        AVCodecContext& codec = makeCodec(sound_, lossless_ ? AV_CODEC_ID_FLAC : AV_CODEC_ID_AAC);
        codec.sample_rate = int(soundRate.value);
        codec.time_base = {1, codec.sample_rate};
        codec.sample_fmt = lossless_ ? AV_SAMPLE_FMT_S16 : AV_SAMPLE_FMT_FLTP;
        av_channel_layout_default(&codec.ch_layout, int(channels_));
        open(sound_, lossless_ ? "" : channels_ == 1 ? "b=128k" : "b=256k");
        sound_.frame->format = codec.sample_fmt;
        sound_.frame->nb_samples = codec.frame_size;
        av_channel_layout_default(&sound_.frame->ch_layout, int(channels_));
        check(av_frame_get_buffer(sound_.frame.get(), 0));
    }

    void begin(const Frame& frame) {
        openVideo(frame);
        openSound();
        check(avio_open(&format_->pb, ("file:" + toUtf8(file_.draft())).c_str(), AVIO_FLAG_WRITE));
        check(avformat_write_header(format_.get(), nullptr));
    }

    void encodeSound(std::size_t count) {
        AVFrame& frame = *sound_.frame;
        check(av_frame_make_writable(&frame));
        frame.nb_samples = int(count);
        if (lossless_)
            std::transform(waiting_.data(), waiting_.data() + count * channels_,
                           reinterpret_cast<std::int16_t*>(frame.data[0]),
                           [](float x) { return std::int16_t(std::lrint(std::clamp(x, -1.0F, 1.0F) * 32767)); });
        else
            for (std::size_t i = 0; i < count * channels_; ++i)
                reinterpret_cast<float*>(frame.data[i % channels_])[i / channels_] = waiting_[i];
        waiting_.erase(waiting_.begin(), waiting_.begin() + std::ptrdiff_t(count * channels_));
        encode(sound_, &frame);
        frame.pts += std::int64_t(count);
    }

    void encode(const Track& track, const AVFrame* frame) {
        check(avcodec_send_frame(track.codec.get(), frame));
        while (avcodec_receive_packet(track.codec.get(), packet_.get()) == 0) {
            packet_->duration = std::max<std::int64_t>(packet_->duration, &track == &video_ ? 1 : 0);
            av_packet_rescale_ts(packet_.get(), track.codec->time_base, track.stream->time_base);
            packet_->stream_index = track.stream->index;
            check(av_interleaved_write_frame(format_.get(), packet_.get()));
        }
    }

    DraftFile file_;
    bool lossless_;
    int fields_ = 1;
    std::size_t channels_ = 1;
    av::Owned<AVFormatContext> format_;
    Track video_, sound_;
    av::Owned<SwsContext> scaler_;
    av::Owned<AVPacket> packet_{av_packet_alloc()};
    std::vector<float> waiting_;
};

} // namespace

std::unique_ptr<Writer> makeMovieWriter(const std::filesystem::path& path) {
    return std::make_unique<MovieWriter>(path);
}

} // namespace jungle
